"""Turns a registrar's file into a stored log."""
