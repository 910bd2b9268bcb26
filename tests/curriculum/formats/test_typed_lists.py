from unittest import TestCase

from studyplanner.curriculum.formats.typed_lists import typed_grades, typed_pairs


class TypedListTests(TestCase):
    def test_pairs_are_read_with_any_separator(self):
        for text in ("A: 4; A-: 3,7", "A=4, A-=3,7", "A: 4\r\nA-: 3,7\r\n", "A 4\nA- 3,7", "A, 4, A-, 3,7"):
            with self.subTest(text):
                self.assertEqual(typed_pairs(text), [("A", "4"), ("A-", "3,7")])
        self.assertEqual(typed_pairs("1,0: 4\n1,3: 3.7"), [("1,0", "4"), ("1,3", "3.7")])
        self.assertEqual(typed_pairs("1,0 4\n1,3 3,7"), [("1,0", "4"), ("1,3", "3,7")])
        self.assertEqual(typed_pairs(" "), [])

    def test_a_name_without_a_number_or_twice_is_no_list_of_pairs(self):
        for text in ("A: 4; B", "A: 4; A: 3", "see handbook"):
            self.assertIsNone(typed_pairs(text), text)

    def test_a_comma_in_a_grade_is_a_decimal_mark_where_something_else_separates(self):
        for text in ("1,0; 1,3; 5,0", "1,0, 1,3, 5,0", "1,0\r\n1,3\r\n5,0\r\n", "1,0;1,3;5,0;"):
            self.assertEqual(typed_grades(text), ["1,0", "1,3", "5,0"], text)
        self.assertEqual(typed_grades("1,0 1,3 5,0"), ["1,0", "1,3", "5,0"])
        self.assertEqual(typed_grades("1,2,3"), ["1", "2", "3"])
        self.assertEqual(typed_grades("A,B, very good"), ["A", "B", "very good"])
