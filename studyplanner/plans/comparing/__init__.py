"""Other plans that are shown beside the student's own: what-ifs, alternatives and specialisations."""
