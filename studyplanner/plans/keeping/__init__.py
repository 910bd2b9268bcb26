"""Export and import of plans, and the download and deletion of a student's data."""
