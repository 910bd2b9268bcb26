"""Before publishing: what a draft changes, and what that would do to students."""
