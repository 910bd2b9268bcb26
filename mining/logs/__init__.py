"""Turns a registrar's file into the table of attempts that mining needs.

A `LogSheet` holds text cells, from a table or from `xes.read_xes`. `reader.read_log` turns a sheet and the
user's `LogChoices` into a `CleanedLog`, and says what it assumed, what it must ask and what it skipped.
"""
