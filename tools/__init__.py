"""Programs for those who work on the project. The wheel leaves them out."""
