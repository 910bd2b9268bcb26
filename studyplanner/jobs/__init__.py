"""Runs all background work as jobs with one life cycle.

The database holds each job's state. A Celery message only tells a worker to look into a queue,
so a message that is lost or doubled does no harm.
"""
