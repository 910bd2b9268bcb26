"""`forecast`: next term's seats, and each enrolled student's time to degree, from a log."""

from typing import Any

from django.core.management.base import CommandParser

from mining.logs.limits import MAX_BYTES
from studyplanner.management.base import FileCommand, read_file
from studyplanner.management.logs import flags
from studyplanner.management.programme_files import ProgrammeFiles


class Command(FileCommand):
    help = "Forecasts next term's seats, and when and whether each enrolled student finishes."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("programme", help="a programme file, a Curricular Analytics CSV or a spreadsheet")
        parser.add_argument("--log", required=True, help="a CSV, TSV, XLSX or XES file, gzipped or not")
        parser.add_argument("--as-of", metavar="TERM", help="as if the log ended with this term")
        parser.add_argument("--chances", action="store_true", help="add each student's chance in each course")
        super().add_arguments(parser)
        flags.add_flags(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        # These are imported here, so that asking for help does not wait for pandas.
        from studyplanner.management.logs import forecast_text, forecasting

        rules, name = ProgrammeFiles().read(str(options["programme"])), str(options["log"])
        data = forecasting.forecast_file(
            read_file(name, MAX_BYTES),
            name,
            rules,
            flags.choices_from(options),
            as_of=options["as_of"],
            chances=options["chances"],
        )
        for warning in data["warnings"] if options["verbosity"] else ():
            self.stderr.write(f"Warning: {warning}", style_func=self.style.WARNING)
        self.print_result(options, data, forecast_text.forecast_lines(data, rules))
