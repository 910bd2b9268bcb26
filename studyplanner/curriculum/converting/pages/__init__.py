"""Reads saved CourseLeaf pages: course blocks, lists of requirements and plans of study.

A page is read in two steps, since its ranges and its total need the courses of all files.
"""

from studyplanner.curriculum.converting.pages.lookup import CourseLookup
from studyplanner.curriculum.converting.pages.page import Page, is_page, read_page
from studyplanner.curriculum.converting.pages.programme import page_programme
from studyplanner.curriculum.converting.pages.series import order_series

__all__ = ["CourseLookup", "Page", "is_page", "order_series", "page_programme", "read_page"]
