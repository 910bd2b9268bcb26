"""Forecasts of seats, of the time to degree and of pass chances, each with a test on the log's own past.

`students` gives every figure to whoever holds the log. `groups` gives what a site may keep and show.
"""
