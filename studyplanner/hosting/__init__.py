"""Running the site: data folder, servers, production checks, health, logs and backups."""
