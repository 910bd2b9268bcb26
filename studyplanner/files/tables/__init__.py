"""Reads CSV, TSV and XLSX files as tables of text, and writes CSV."""
