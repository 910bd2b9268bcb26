"""Prepares the published rules for the pages and downloads that anyone can see."""
