"""Reads timetables from registrars' tables, and writes them as iCalendar."""
