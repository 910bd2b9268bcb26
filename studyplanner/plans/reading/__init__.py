"""From a stored answer to the board, by way of the audit."""
