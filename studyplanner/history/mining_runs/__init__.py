"""Second: mining all the logs of a programme."""
