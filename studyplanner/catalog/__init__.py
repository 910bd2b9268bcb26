"""Programmes and catalogues. The modules here store them, and the folders are the steps of an admin."""
