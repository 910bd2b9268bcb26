"""Reads a stored answer back, audits it, and lays it out for the pages."""
