"""Programmes and catalogues. The modules here store them, and each folder is one step of an admin's work."""
