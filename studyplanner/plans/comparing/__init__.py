"""Other plans beside the student's own."""
