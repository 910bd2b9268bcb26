"""Reads text, tables, saved web pages and PDFs as lines whose parts keep their horizontal positions."""
