"""Official records: a roster links the students of a degree's logs to people."""
