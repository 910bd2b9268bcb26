"""The rules in force, as anyone can read and download them."""
