"""First: from a registrar's file to a stored log."""
