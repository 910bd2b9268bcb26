"""The forms that students fill in."""
