"""The pages on logs, review, publishing and insight. Every view is for the programme's admins."""
