"""Takes uploaded files through a preview into a draft, or publishes them at once."""
