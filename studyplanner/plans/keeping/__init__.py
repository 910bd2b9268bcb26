"""Plans and a student's data as files."""
