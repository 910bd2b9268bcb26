"""The limits on what a programme, student or plan file may hold."""

MAX_COURSES = 20_000
MAX_AREAS = 500
MAX_TERMS = 100
MAX_SEASONS = 12
MAX_NESTING = 20
MAX_CODE_LENGTH = 100
MAX_COURSE_CREDITS = 10_000
MAX_AMOUNT = 1_000_000
"""The limit for sums of credits, for hours and for counts."""
MAX_DESCRIPTION_LENGTH = 10_000
YEARS = (1900, 2999)
