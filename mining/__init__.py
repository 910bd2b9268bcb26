"""From a table of course attempts to advice, with its evidence.

Importing this package is cheap: pandas, scipy and pm4py load when `mine` is called.
"""
