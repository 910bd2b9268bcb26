"""Text, tables, saved web pages and PDFs, as lines whose parts keep their places."""
