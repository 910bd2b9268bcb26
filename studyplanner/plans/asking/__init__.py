"""Turns a student's details into a stored request, and queues the job that answers it."""
