import csv
import datetime
import io
import re
import zipfile
from decimal import Decimal
from itertools import product
from unittest import mock

from django.test import SimpleTestCase
from openpyxl.utils import get_column_letter
from openpyxl.xml.constants import SHEET_MAIN_NS

from studyplanner.diagnostics import InputError
from studyplanner.files import decode, parse_number, read_table, read_tables, write_csv
from tests.files.workbooks import workbook


def rows(text):
    return read_table(text.encode(), "t.csv").rows


def with_sheet(xml, **parts):
    """A workbook whose only sheet holds these rows. `parts` replaces or adds files in its folder `xl`."""
    output = io.BytesIO()
    parts["worksheets/sheet1"] = (
        f"<worksheet xmlns='{SHEET_MAIN_NS}'><sheetData>{xml}</sheetData></worksheet>"
    )
    with zipfile.ZipFile(io.BytesIO(workbook([["a"]]))) as old:
        files = {name: old.read(name) for name in old.namelist()}
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as new:
        for name, content in (files | {f"xl/{name}.xml": text for name, text in parts.items()}).items():
            new.writestr(name, content)
    return output.getvalue()


class DecodingTests(SimpleTestCase):
    def test_each_usual_encoding_gives_the_same_text(self):
        text = "Code,Name\nA,Einführung\nB,Größen und Maße\nC,Programação\n"
        unicode = ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
        for encoding in (*unicode, "cp1252", "mac_roman", "cp850"):
            with self.subTest(encoding):
                self.assertEqual(decode(text.encode(encoding)), text)

    def test_code_pages_of_other_scripts_are_recognised(self):
        samples = {
            "cp1251": "A,Введение в программирование\nB,Линейная алгебра и геометрия\n",
            "cp1250": "A,Wstęp do programowania\nB,Układy cyfrowe i złożoność obliczeń\n",
            "cp932": "A,プログラミング入門\nB,線形代数とその応用について\n",
        }
        for encoding, text in samples.items():
            with self.subTest(encoding):
                self.assertEqual(decode(text.encode(encoding)), text)

    def test_a_few_words_in_another_alphabet_are_enough(self):
        russian = ("Алгебра", "Оптика", "Логика", "История", "Базы данных", "Механика")
        samples = {
            "cp1251": russian,
            "koi8_r": russian,
            "cp866": russian,
            "cp1253": ("Άλγεβρα", "Οπτική", "Λογική", "Ιστορία", "Μηχανική"),
            "cp1255": ("אלגברה לינארית", "מבוא לתכנות", "מבני נתונים", "היסטוריה"),
            "cp1256": ("الجبر الخطي", "البرمجة", "قواعد البيانات", "التاريخ"),
        }
        for encoding, names in samples.items():
            for chosen in (names[:3], names[-3:], names):
                text = "Code;Name;Credits\n" + "".join(f"{name[0]}1;{name};5\n" for name in chosen)
                with self.subTest(text, encoding=encoding):
                    self.assertEqual(decode(text.encode(encoding)), text)

    def test_short_tables_in_east_asian_code_pages_are_told_apart(self):
        samples = {
            "gbk": ("高等数学", "线性代数", "大学物理", "程序设计", "数据结构"),
            "cp949": ("선형대수", "자료구조", "운영체제", "일반물리학"),
            "big5": ("線性代數", "資料結構", "普通物理", "程式設計"),
            "cp932": ("線形代数", "情報理論", "データ構造"),
        }
        for encoding, names in samples.items():
            for chosen in (*([name] for name in names), names):
                text = "Code,Name,Credits\n" + "".join(f"A,{name},4\n" for name in chosen)
                with self.subTest(text):
                    self.assertEqual(decode(text.encode(encoding)), text)

    def test_a_lone_dash_or_accent_is_read_as_western(self):
        for text in ("Software – CTW", "Café", "Bachelor’s thesis", "Fee,5 €", "See § 3", "© 2026"):
            self.assertEqual(decode(text.encode("cp1252")), text)

    def test_a_hard_space_is_read_as_western(self):
        self.assertEqual(decode(b"Algebra\xa0I"), "Algebra I")

    def test_line_ends_and_decomposed_accents_are_unified(self):
        self.assertEqual(decode("a\r\nu\u0308\rb".encode()), "a\nü\nb")

    def test_a_few_accents_are_found_at_the_end_of_a_long_log(self):
        for encoding, name in (("cp1252", "Probabilità"), ("cp1252", "Matière"), ("cp1251", "Алгебра")):
            text = "1001;MA101;2020;7,5\n" * 30_000 + f"1002;{name};2020;7,5\n"
            with self.subTest(name):
                self.assertEqual(decode(text.encode(encoding))[-30:], text[-30:])

    def test_text_from_a_web_page_loses_its_fence_and_hard_spaces(self):
        self.assertEqual(decode("```yaml\na:\xa01\n```\n".encode()), "\na: 1\n")

    def test_a_nul_character_is_refused_with_its_line(self):
        with self.assertRaisesMessage(InputError, "x: line 2: holds a NUL"):
            decode(b"a long first line\nb\0c", "x")


class NumberTests(SimpleTestCase):
    def test_numbers_are_read_with_either_decimal_mark(self):
        spellings = {
            "7,5": "7.5",
            " 7.5 ": "7.5",
            "1.234,5": "1234.5",
            "1,234.5": "1234.5",
            "1\xa0234": "1234",
            "−2": "-2",
            "1e2": "100",
        }
        for text, value in spellings.items():
            self.assertEqual(parse_number(text), Decimal(value), text)

    def test_other_text_is_no_number(self):
        for text in ("", "NaN", "inf", "1e99999", "1,2,3", "1_000", "3 credits", "9" * 99):
            self.assertIsNone(parse_number(text), text)


class DelimitedTests(SimpleTestCase):
    def test_the_separator_is_found_despite_titles_and_decimal_commas(self):
        for separator in ";\t|":
            text = "Courses, 2026\ncode#credits\nA#7,5\nB#1,5\n".replace("#", separator)
            self.assertEqual(rows(text)[1:], [("code", "credits"), ("A", "7,5"), ("B", "1,5")])

    def test_lists_in_cells_do_not_pass_for_the_separator(self):
        self.assertEqual(rows("id,needs\n1,2;3;4\n2,3;4;5\n")[1], ("1", "2;3;4"))

    def test_a_declared_separator_wins(self):
        self.assertEqual(rows("sep=;\na,b,c;d\n"), [("a,b,c", "d")])

    def test_rows_keep_their_numbers_when_empty_ones_are_left_out(self):
        table = read_table(b'a,b\n\n,\n" x\ny ",\xc2\xa0z\nlast,1', "t")
        self.assertEqual(table.rows, [("a", "b"), ("x\ny", "z"), ("last", "1")])
        self.assertEqual(list(table.numbers), [1, 4, 5])

    def test_a_stray_quote_is_forgiven_but_an_open_one_is_named(self):
        self.assertEqual(rows('a,b\n5" disk,2\n')[1], ('5" disk', "2"))
        self.assertEqual(rows('a,b\n"x" ,2\n"Big" data,3\n')[1:], [("x", "2"), ("Big data", "3")])
        with self.assertRaisesMessage(InputError, "row 2: a quotation mark"):
            rows('a,b\n"x,2\ny,3\n')
        with self.assertRaisesMessage(InputError, "row 2: a cell is longer than"):
            rows('a,b\n"x,2\n' + "y,3\n" * 50_000)

    def test_the_header_is_the_row_that_names_most_fields(self):
        table = read_table(b"Code,geo\nCOURSE_ID,Title, Cr\xc3\xa9dits\nA,,5\n", "t")
        header = table.header({"code": ("Code", "Course ID"), "credits": ("Credits",)}, required=("code",))
        self.assertEqual(header.cells(table.rows[header.index + 1]), {"code": "A", "credits": "5"})

    def test_files_that_are_no_table_say_what_they_are(self):
        for content, cause in ((b"", "is empty"), (b"%PDF-1.7", "is a PDF"), (b"PK\x03\x04junk", "damaged")):
            with self.assertRaisesMessage(InputError, cause):
                read_table(content, "t.csv")

    def test_too_many_rows_are_refused(self):
        with (
            mock.patch("studyplanner.files.tables.table.MAX_ROWS", 3),
            self.assertRaisesMessage(InputError, "limit of 3 rows"),
        ):
            rows("a,b\n" * 4)


class WorkbookTests(SimpleTestCase):
    def test_cells_become_the_text_that_people_see(self):
        content = workbook([[], [1, True, 0.1 + 0.2, datetime.datetime(2026, 10, 1), " x "]])
        table = read_table(content, "named.csv")
        self.assertEqual(table.rows, [("1", "TRUE", "0.3", "2026-10-01", "x")])
        self.assertEqual(list(table.numbers), [2])

    def test_an_error_in_a_cell_is_not_taken_for_an_empty_cell(self):
        self.assertEqual(read_table(workbook([["A", "#REF!"]]), "t").rows, [("A", "#REF!")])

    def test_the_fullest_sheet_is_the_table(self):
        content = workbook([["Cover"]], [], [["a"], ["b"]])
        self.assertEqual(len(read_tables(content, "t")), 2)
        self.assertEqual(read_table(content, "t").rows, [("a",), ("b",)])

    def test_a_large_sheet_that_stays_nearly_empty_is_refused_before_it_takes_all_memory(self):
        far_column = {"XFD1": "x"} | {f"A{at}": at for at in range(1, 1000)}
        diagonal = {f"{get_column_letter(at)}{at}": at for at in range(1, 1100)}
        for content in (workbook(diagonal), workbook(far_column)):
            with self.assertRaisesMessage(InputError, "far-off cells"):
                read_table(content, "t")

    def test_a_far_off_cell_of_a_short_sheet_is_read(self):
        cells = {"A2": "Term", "C2": "Course", "A5": 1, "C5": "#REF!", "C7": "B", "XFD1048576": "x"}
        first, second = read_tables(workbook(cells, {"B6": "other"}, merged=["A5:A7"]), "t")
        self.assertEqual(
            [row[:3] for row in first.rows[:3]], [("Term", "", "Course"), ("1", "", "#REF!"), ("1", "", "B")]
        )
        self.assertEqual((first.rows[3][-1:], list(first.numbers)), (("x",), [2, 5, 7, 1048576]))
        self.assertEqual((second.rows, list(second.numbers)), ([("", "other")], [6]))

    def test_a_far_cell_that_is_only_formatted_does_no_harm(self):
        for far in ('<c r="XFD1048576" s="0"/>', '<c r="XFD1048576" s="0"></c>'):
            content = with_sheet(f'<row r="1"><c r="A1"><v>1</v></c></row><row r="1048576">{far}</row>')
            self.assertEqual(read_table(content, "t").rows, [("1",)])

    def test_a_merged_cell_holds_for_each_row_that_it_covers(self):
        cells = [
            ["Term", "", "Course"],
            [1, None, "A"],
            [],
            [None, None, "B"],
            [2, None, "C"],
            [None, None, "D"],
        ]
        table = read_table(workbook(cells, merged=["A2:B4", "A5:A900", "F2:F3"]), "t")
        self.assertEqual(table.rows[1:], [("1", "", "A"), ("1", "", "B"), ("2", "", "C"), ("2", "", "D")])

    def test_merged_titles_and_headings_stand_once(self):
        cells = [["Plan"], ["Code", "Name", "Credits"], [None, None, "(ECTS)"], ["A", "One", 5]]
        table = read_table(workbook(cells, merged=["A1:C1", "A2:A3", "B2:B3"]), "t")
        self.assertEqual(table.rows, read_table(workbook(cells), "t").rows)

    def test_an_archive_that_unpacks_past_the_limit_is_refused(self):
        with self.assertRaisesMessage(InputError, "unpacks to more"):
            read_table(workbook([["a"]]), "t", max_unpacked=1000)

    def test_a_zip_bomb_is_refused_though_it_is_within_the_limit(self):
        with self.assertRaisesMessage(InputError, "unpacks to more"):
            read_table(with_sheet("<row>" + "<c/>" * 2_000_000 + "</row>"), "t")

    def test_the_styles_have_a_lower_limit(self):
        content = with_sheet("", styles="<xf/>" * 250_000)
        with self.assertRaisesMessage(InputError, "xl/styles.xml: unpacks to more than the limit of 1 MB"):
            read_table(content, "t", max_unpacked=20 * 2**20)

    def test_reading_stops_at_the_limit_of_rows(self):
        content = with_sheet("<row><c><v>1</v></c></row>" * 5000 + "<not well-formed")
        with self.assertRaisesMessage(InputError, "limit of 10 rows"):
            read_table(content, "t", max_rows=10)

    def test_shared_texts_and_formulas_are_read_as_excel_shows_them(self):
        texts = "<si><r><t>Linear </t></r> <r><t>algebra_x000D_</t></r></si>"
        texts += "<si><t>数学</t><rPh><t>ス</t></rPh></si>"
        cells = '<c t="s"><v>0</v></c><c t="s"><v>1</v></c><c><f>2+3</f><v>5</v></c>'
        content = with_sheet(f"<row>{cells}</row>", sharedStrings=f"<sst>{texts}</sst>")
        self.assertEqual(read_table(content, "t").rows, [("Linear algebra", "数学", "5")])

    def test_strict_open_xml_is_read(self):
        usual, output = workbook([["a", 1.5, datetime.date(2020, 2, 3)]]), io.BytesIO()
        with zipfile.ZipFile(io.BytesIO(usual)) as old, zipfile.ZipFile(output, "w") as new:
            for name in old.namelist():
                pattern = rb"schemas.openxmlformats.org/(spreadsheetml|officeDocument)/2006"
                new.writestr(name, re.sub(pattern, rb"purl.oclc.org/ooxml/\1", old.read(name)))
        self.assertEqual(read_table(output.getvalue(), "t").rows, [("a", "1.5", "2020-02-03")])
        content = with_sheet('<row><c t="d"><v>2020-02-03T00:00:00</v></c></row>')
        self.assertEqual(read_table(content, "t").rows, [("2020-02-03",)])

    def test_flaws_of_exporting_programs_that_do_not_concern_the_cells_are_ignored(self):
        styles = '<fonts><font><color rgb="red"/></font></fonts><fills><fill/></fills>'
        styles += '<cellXfs><xf/><xf numFmtId="14"/></cellXfs>'
        cells = '<row><c s="1"><v>43864</v></c><c><v>n/a</v></c></row>'
        content = with_sheet(cells, styles=f"<styleSheet>{styles}</styleSheet>")
        self.assertEqual(read_table(content, "t").rows, [("2020-02-03", "n/a")])

    def test_an_archive_of_thousands_of_parts_is_refused(self):
        with self.assertRaisesMessage(InputError, "unpacks to more"):
            read_table(with_sheet("", **{f"part{at}": "" for at in range(2000)}), "t")


class WritingTests(SimpleTestCase):
    def test_formulas_stay_text_and_numbers_stay_numbers(self):
        content = write_csv([["=1+1", "@x", " -2", -2, Decimal("30.0"), None, "a,b"]], bom=False)
        self.assertEqual(content, b"'=1+1,'@x,' -2,-2,30,,\"a,b\"\r\n")

    def test_no_separator_uncovers_a_formula(self):
        for before, gap, start in product(
            ["", "a;", "a\t", "a|", "a,", "a\n", "\r", ";;"], ["", " ", '"'], "=+-@＝"
        ):
            cell = f"{before}{gap}{start}1+1;b"
            content = write_csv([["x", "y"], ["x", cell], [cell, "y"]], bom=False)
            for separator in ",;\t|":
                seen = csv.reader(io.StringIO(content.decode(), newline=""), delimiter=separator)
                starts = {text.lstrip()[:1] for row in seen for text in row}
                self.assertNotIn(start, starts, (cell, separator))
            self.assertEqual(read_table(b"sep=,\n" + content, "t").rows[1], ("x", cell.strip()))

    def test_a_cell_with_any_separator_is_quoted(self):
        self.assertEqual(write_csv([["1;2", "a\tb", "a|b", "c"]], bom=False), b'"1;2","a\tb","a|b",c\r\n')

    def test_what_is_written_is_read_back(self):
        cells = ("=SUM(A1)", "'=quoted", "+1", 'say "hi"', "Größe", "'tis")
        self.assertEqual(read_table(write_csv([cells]), "t").rows, [cells])
