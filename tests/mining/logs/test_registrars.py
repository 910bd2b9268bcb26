import os
import tempfile
from pathlib import Path
from random import Random
from unittest import mock

from django.test import SimpleTestCase

from mining.logs import languages, names
from mining.logs.courses import Courses
from mining.logs.limits import LogError
from mining.logs.words import known_meaning
from tests.mining.logs.reading import asked, attempts, misread, outcomes, read, read_column, skipped


def export(header, *lines, students=24):
    """Four courses over two terms for each student. A line is a template over the names below."""
    chance, rows = Random(1), [header]
    for student in range(students):
        for place in range(4):
            mark = chance.randrange(101)
            cells = {
                "id": 7000 + student,
                "course": f"BIO{100 + (student + place) % 9}",
                "number": 100 + (student + place) % 9,
                "year": 2020 + student % 3,
                "half": 1 + place // 2,
                "term": f"{2020 + student % 3}.{1 + place // 2}",
                "mark": mark,
                "word": "pass" if mark >= 50 else "fail",
                "other": chance.randrange(101),
                "code": chance.randint(1, 3),
                "bit": chance.randint(0, 1),
                "fate": ("Completed", "Withdrawn", "Enrolled")[student % 3],
                "first": "exempt" if place == 0 else "",
            }
            rows += [line.format(**cells) for line in lines]
    return "\n".join(rows)


RIGHT = attempts(read(export("student|course|term|outcome", "{id}|{course}|{term}|{word}")).log)


class SampleTests(SimpleTestCase):
    def test_each_sample_gives_its_students_attempts_and_passes(self):
        for name, pass_mark, expected in (
            ("student-status", None, (12, 48, 34)),
            ("student-status-active", None, (12, 48, 34)),
            ("status-code", 50, (12, 48, 30)),
            ("exempt-as-zero", 50, (40, 66, 48)),
            ("partial-exams", 50, (12, 48, 31)),
            ("portuguese", None, (12, 48, 32)),
            ("spanish", None, (12, 48, 41)),
            ("french", None, (12, 48, 36)),
        ):
            with self.subTest(name):
                counts = misread(name, pass_mark=pass_mark).log.counts()
                self.assertEqual((counts["students"], counts["attempts"], counts["passed"]), expected)


class LanguageTests(SimpleTestCase):
    def test_headers_and_outcomes_are_known_in_each_language(self):
        for header, words in {
            "Matrícula|Código da Disciplina|Período Letivo|Situação": "Aprovada,Reprovado por nota,Trancado",
            "Cód. Alumno|Asignatura|Cuatrimestre|Calificación": "Matrícula de Honor,No presentado,Baja",
            "N° étudiant|Code UE|Période|Décision": "Validée,Ajourné,Abandon",
            "Matricola|Attività didattica|Semestre|Esito": "30 e lode,Non superato,Ritirato",
            "Studentnummer|Vakcode|Periode|Resultaat": "Voldoende,Niet behaald,Teruggetrokken",
        }.items():
            with self.subTest(header):
                rows = [f"7|C{n}|2020.1|{word}" for n, word in enumerate(words.split(","))]
                self.assertEqual(outcomes(read("\n".join([header, *rows]))), ["pass", "fail", "withdrawn"])

    def test_terms_and_dates_are_too(self):
        for cells, terms in (
            (["1º semestre de 2021", "2e semestre 2020"], ("2020.2", "2021.1")),
            (["Automne 2020", "Hiver 2020"], ("Winter 2020", "Fall 2020")),
            (["3 de fevereiro de 2020", "9 luglio 2020"], ("Oct 2019", "Apr 2020")),
        ):
            self.assertEqual(read_column("term", cells).log.terms, terms)

    def test_no_word_has_two_meanings(self):
        for section in ("outcomes", "terms", "months"):
            listed = [
                w for key, words in languages.words(section).items() if key != "negation" for w in words
            ]
            self.assertEqual(len(listed), len(set(listed)), section)

    def test_a_phrase_with_a_negation_or_a_contradiction_is_not_guessed(self):
        for phrase in ("Pass not achieved", "Exemption denied", "Passed, later failed", "A late entry"):
            self.assertIsNone(known_meaning(phrase), phrase)

    def use_table(self, text):
        folder = self.enterContext(tempfile.TemporaryDirectory())
        Path(folder, "sv.toml").write_text(text, "utf-8")
        self.enterContext(mock.patch.dict(os.environ, {languages.HOST_FOLDER: folder}))
        for cached in (languages.words, languages.keys, names._header_patterns):
            cached.cache_clear()
            self.addCleanup(cached.cache_clear)

    def test_a_host_adds_a_language_and_overrules_a_word(self):
        self.use_table('[headers]\nstudent = "elev"\nterm = "termin"\n[outcomes]\npass = "godkänd, U"\n')
        self.assertEqual(outcomes(read("Elev-ID|Kurs|Termin|Resultat\n1|A|1|Godkänd\n1|B|1|U")), ["pass"] * 2)

    def test_a_faulty_table_is_named(self):
        for text, message in (
            ("[outcomes]\npas = 'G'", "no key “pas”"),
            ("[x", "TOML"),
            ("a = 1", "none of"),
        ):
            self.use_table(text)
            with self.assertRaisesRegex(LogError, f"sv.toml.*{message}"):
                known_meaning("G")


class CheckedGuessTests(SimpleTestCase):
    def test_misleading_columns_are_seen_through(self):
        for header, line in {
            "student|course|term|status|grade": "{id}|{course}|{term}|{fate}|{mark}",
            "student|course|term|grade|status": "{id}|{course}|{term}|{mark}|Enrolled",
            "student|course|term|result|grade": "{id}|{course}|{term}|{code}|{mark}",
            "student|course|term|grade|score": "{id}|{course}|{term}|{code}|{mark}",
            "student|course|term|status|x": "{id}|{course}|{term}|{fate}|{word}",
            "student|course|module|term|mark": "{id}|BSc{year}|{course}|{term}|{mark}",
            "student|course|semester|period|mark": "{id}|{course}|{year}.1|{term}|{mark}",
            "aluno|id_curso|id_componente|ano|período|média final": "{id}|9|{course}|{year}|{half}|{mark}",
            "matrícula|alumno|asignatura|periodo|nota": "{code}|{id}|{course}|{term}|{mark}",
            "T_NEW_STUDENT|T_CLS_COURSE|T_TERM|T_FINAL_MARK|T_AGE": "{id}|{course}|{term}|{mark}|{other}",
            "x|v|z|q|k": "{mark}|{course}|Name {id}x|{id}|{term}",
            "student|course|title|term|mark": "{id}|{course}|Heat Transfer {course}|{term}|{mark}",
        }.items():
            with self.subTest(header):
                self.assertEqual(attempts(read(export(header, line), pass_mark=50).log), RIGHT)

    def test_a_databases_names_are_known_by_their_endings_also_for_split_columns(self):
        for header, line in {
            "R_ALUNO|CURSO|R_DISCIPLINA|R_ANO|R_PERIODO|R_NOTA": "{id}|7|{course}|{year}|{half}|{mark}",
            "P_ID|S_SUBJ_CODE|S_CRSE_NUMB|R_TERM_CODE|R_GRADE": "{id}|S{code}|{number}|{term}|{mark}",
        }.items():
            with self.subTest(header):
                log = read(export(header, line), pass_mark=50).log
                self.assertEqual(sorted(row[1:] for row in attempts(log)), sorted(row[1:] for row in RIGHT))
                self.assertEqual(log.counts()["students"], 24)

    def test_where_header_and_cells_disagree_the_user_is_asked(self):
        for header, line, topic in (
            ("student|course|term|status", "{id}|{course}|{term}|{fate}", "columns"),
            ("student|course|term|grade", "{id}|{course}|{term}|{code}", "columns"),
            ("student|course|term|status", "{id}|{course}|{term}|{code}", "outcomes"),
            ("student|course|term|status|grade", "{id}|{course}|{term}|{bit}|{mark}", "columns"),
            ("student|course|term|x|y", "{id}|{course}|{term}|{mark}|{other}", "columns"),
            ("student|curso|term", "{id}|BSc{year}|{term}", "columns"),
            ("student|course|term|grade", "{id}|{course}|{term}|{code}.{other}", "pass_mark"),
        ):
            with self.subTest(line):
                self.assertIn(topic, asked(read(export(header, line), pass_mark=50)))

    def test_a_chosen_column_and_explained_codes_are_believed(self):
        text = export("student|course|term|status|grade", "{id}|{course}|{term}|{code}|{mark}")
        meanings = {"1": "pass", "2": "fail", "3": "withdrawn"}
        self.assertEqual(set(outcomes(read(text, outcomes=meanings))), set(meanings.values()))
        text = export("student|course|term|status|grade", "{id}|{course}|{term}|{fate}|")
        self.assertIn("withdrawn", outcomes(read(text, columns={"outcome": ["status"]})))

    def test_an_enrolment_status_leaves_its_graded_rows_to_the_grade(self):
        text = export("student|course|term|status|grade", "{id}|{course}|{term}|Enrolled|{mark}")
        text += "".join(f"\n{7000 + n}|X|{2020 + n % 3}.1|Dropped|" for n in range(9))
        self.assertEqual(attempts(read(text, pass_mark=50).log)[:-9], RIGHT)

    def test_the_programmes_codes_tell_the_course_from_the_student(self):
        text = export("x|v|z|q", "{id}|{course}|{term}|{word}", students=9)
        self.assertEqual(asked(read(text)), ["columns"])
        known = Courses({f"BIO{100 + n}": [] for n in range(9)})
        self.assertEqual(read(text, known=known).choices.columns["course"], ("v",))


class ExemptionTests(SimpleTestCase):
    def test_an_exemption_is_no_attempt_but_is_kept_for_the_degree(self):
        for name, cell in (("remark", "Dispensa"), ("kind", "transfer credit"), ("Exempt", "Y")):
            with self.subTest(name):
                text = export(f"student|course|term|grade|{name}", "{id}|{course}|{term}|{mark}|")
                reading = read(f"{text}\n7000|X||0|{cell}\n7001|X|2021.2|0|{cell}", pass_mark=50)
                self.assertEqual(skipped(reading), {"not an attempt": [98, 99]})
                self.assertEqual(reading.log.counts()["attempts"], 96)
                self.assertEqual(
                    attempts(reading.log)[-2:], [("X", t, "exempt") for t in ("2020.1", "2021.2")]
                )

    def test_an_unknown_remark_that_goes_only_with_a_zero_is_asked_about(self):
        text = export("student|course|term|grade|remark", "{id}|{course}|{term}|{mark}|seen")
        text += "".join(f"\n{7000 + n}|X|2020.1|0|befriad" for n in range(9))
        self.assertEqual(asked(read(text, pass_mark=50)), ["outcomes"])
        self.assertEqual(read(text, pass_mark=50, outcomes={"befriad": "exempt"}).log.exemptions(), 9)

    def test_a_way_of_entry_or_a_waived_fee_exempts_from_nothing(self):
        text = export("student|course|term|grade|entry|fee", "{id}|{course}|{term}|{mark}|E{year}|F{half}")
        text = text.replace("E2020", "Transfer").replace("F1", "Waived")
        self.assertEqual(attempts(read(text, pass_mark=50).log), RIGHT)


class PartialExamTests(SimpleTestCase):
    def test_an_enrolment_counts_once_and_the_other_rows_are_reported(self):
        key = "{id}|{course}|{term}|"
        for header, lines in {
            "unidade|nota|media_final": ("1|{other}|{mark}", "2|7|{mark}"),
            "x|y|outcome": ("1|{other}|{word}", "2|7|{word}"),
            "assessment|grade": ("Midterm|{other}", "Final|{mark}"),
        }.items():
            with self.subTest(header):
                text = export(f"student|course|term|{header}", *(key + line for line in lines))
                reading = read(text, pass_mark=50)
                self.assertEqual(attempts(reading.log), RIGHT)
                self.assertEqual([entry.rows for entry in reading.skipped], [96])

    def test_parts_without_a_final_result_are_asked_about(self):
        key = "{id}|{course}|{term}|"
        text = export("student|course|term|part|grade", key + "1|{other}", key + "2|{mark}")
        self.assertEqual(asked(read(text, pass_mark=50)), ["columns"])

    def test_resits_stay_attempts(self):
        key = "{id}|{course}|{term}|"
        text = export("student|course|term|try|outcome", key + "1|fail", key + "2|{word}")
        self.assertEqual(read(text).log.counts()["attempts"], 192)
