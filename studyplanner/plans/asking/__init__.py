"""From a student's details to a stored request, and the job that answers it."""
