"""The limits on the files of one conversion."""

MAX_FILES = 300
MAX_FILE_BYTES = 40 * 2**20
MAX_TOTAL_BYTES = 100 * 2**20
MAX_RECORDS = 200_000
"""The most rows in one file, which may have a row for each section of a course."""
MAX_COLUMNS = 300
MAX_OBJECTS = 1_000_000
"""The most lists and objects in one JSON file."""
MAX_DEPTH = 60
MAX_CELL_LENGTH = 50_000
