"""Changing the rules in a draft that students do not see, and publishing it."""
