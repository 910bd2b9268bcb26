"""`transcript`: read a student's record from their transcript."""

from dataclasses import replace
from typing import Any

from django.core.management.base import CommandParser

from studyplanner.curriculum.formats import (
    MAX_BYTES,
    read_student,
    read_transcript,
    student_from_data,
    student_to_data,
)
from studyplanner.curriculum.formats.transcript import MAX_TRANSCRIPT_BYTES
from studyplanner.curriculum.record_questions import record_questions
from studyplanner.curriculum.updating import with_transcript_added
from studyplanner.diagnostics import Diagnostic
from studyplanner.management.base import FileCommand, read_file, write_file
from studyplanner.management.programme_files import ProgrammeFiles
from studyplanner.management.requests import add_programme_arguments
from studyplanner.management.starts import (
    gives_term_number,
    moved_start_notes,
    starting_after_record,
    term_number_warnings,
)
from studyplanner.management.transcript_output import student_file, transcript_data, transcript_text


class Command(FileCommand):
    help = "Read a transcript: copied text, a table, a saved web page or a PDF."

    def add_arguments(self, parser: CommandParser) -> None:
        add_programme_arguments(parser)
        parser.add_argument("file", help="the transcript")
        parser.add_argument(
            "--student", metavar="F", help="a student file whose record the transcript updates"
        )
        parser.add_argument("--output", metavar="F", help="write a student file, as YAML or JSON by its name")
        super().add_arguments(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        programme = ProgrammeFiles().combined(str(options["programme"]), [str(p) for p in options["with"]])
        path = str(options["file"])
        transcript = read_transcript(read_file(path, MAX_TRANSCRIPT_BYTES), path, programme)
        if options["student"] is None:
            before, is_numbered = replace(student_from_data({}, programme), year=None), False
            student = replace(before, record=transcript.record, transfer=transcript.transfer)
        else:
            path = str(options["student"])
            content = read_file(path, MAX_BYTES)
            before, is_numbered = read_student(content, path, programme), gives_term_number(content, path)
            student = with_transcript_added(before, programme, transcript.record, transcript.transfer)
            unclear = (
                Diagnostic(path, one.text, "warning")
                for one in record_questions(before, student, transcript, programme)
            )
            transcript = replace(transcript, unmatched=(*transcript.unmatched, *unclear))
        if options["output"] is not None:
            path, student = str(options["output"]), starting_after_record(student, programme)
            notes = list(moved_start_notes(before, student, programme))
            if not is_numbered and (unnumbered := list(term_number_warnings(student, programme))):
                # The old term number stays, since one that moved with the start would look like a given one.
                student, notes = replace(student, term_number=before.term_number), notes + unnumbered
            transcript = replace(transcript, unmatched=(*transcript.unmatched, *notes))
            write_file(path, student_file(student_to_data(student, programme), path))
        transcript = replace(transcript, record=student.record, transfer=student.transfer)
        self.print_result(options, transcript_data(transcript), [transcript_text(transcript, programme)])
