"""The admin's path: logs, review, publishing and insight. Every view is for the programme's admins."""
