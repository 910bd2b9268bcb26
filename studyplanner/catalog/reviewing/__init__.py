"""Shows admins, before they publish, what a draft changes and what that would do to students."""
