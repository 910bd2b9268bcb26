"""How much a YAML or JSON document may hold."""

MAX_DEPTH = 100
MAX_VALUES = 1_000_000
TOO_DEEP = f"nests deeper than the limit of {MAX_DEPTH} levels"
TOO_MANY = f"holds more than the limit of {MAX_VALUES:,} values"
