import json
from typing import Any

from django.core.management.base import CommandParser

from mining.logs.limits import MAX_BYTES
from studyplanner.management.base import FileCommand, read_file, write_file
from studyplanner.management.logs import flags
from studyplanner.management.programme_files import ProgrammeFiles


class Command(FileCommand):
    help = "Mines defaults from a log of course attempts."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("log", metavar="LOG", help="a CSV, TSV, XLSX or XES file, gzipped or not")
        parser.add_argument("--programme", metavar="F", help="the programme whose courses the log names")
        parser.add_argument("--output", metavar="F", help="write the defaults to this file, as JSON")
        super().add_arguments(parser)
        flags.add_flags(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        # These are imported here, so that asking for help does not wait for pandas.
        from studyplanner.history.importing import files
        from studyplanner.history.mining_runs import findings
        from studyplanner.management.logs import summary

        rules = ProgrammeFiles().read(options["programme"]) if options["programme"] else None
        name, choices = options["log"], flags.choices_from(options)
        sheet = files.open_sheet(read_file(name, MAX_BYTES), name)
        reading = files.read_sheet(sheet, name, choices, rules)
        flags.refuse_problems(reading, name, choices, rules)
        data = findings.mine_findings(files.usable_log(reading, name), rules).to_data()
        data["reading"] = reading.report()
        if options["output"]:
            write_file(options["output"], json.dumps(data, indent=1).encode() + b"\n")
        self.print_result(options, data, summary.summary_lines(reading, data, rules))
