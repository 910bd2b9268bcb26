"""The parts of `mine`, `forecast` and `audit --log` that read a log and print the results."""
