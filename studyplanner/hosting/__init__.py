"""What running the site needs: the data folder, servers, production checks, health, logs and backups."""
