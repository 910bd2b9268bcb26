"""Reads YAML and JSON, and writes YAML."""
