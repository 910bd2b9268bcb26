"""One life cycle for all background work.

The database is the truth about jobs. A Celery message is only a doorbell that says "something waits in this
queue", so a message that is lost or doubled does no harm.
"""
