"""Forms for reading a log, and for reviewing defaults."""
