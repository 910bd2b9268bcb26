"""What students fill in."""
