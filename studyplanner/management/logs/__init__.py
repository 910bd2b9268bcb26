"""What only `mine` and `forecast` need."""
