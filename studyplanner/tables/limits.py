"""How much a YAML or JSON document may hold."""

MAX_DEPTH = 100
MAX_VALUES = 1_000_000
MAX_ITEMS = 50_000
TOO_LONG = f"a list is longer than the limit of {MAX_ITEMS:,} items"
TOO_DEEP = f"nests deeper than the limit of {MAX_DEPTH} levels"
TOO_MANY = f"holds more than the limit of {MAX_VALUES:,} values"
