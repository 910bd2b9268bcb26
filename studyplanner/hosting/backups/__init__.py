"""Backups: a ZIP file with a manifest and one file of JSON rows for each table.

The format belongs to no database system, so a backup also moves a site from SQLite to PostgreSQL. It names
the migrations that shaped its tables, so that a later release can restore it.
"""
