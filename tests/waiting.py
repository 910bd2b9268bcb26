import time


def until(condition, seconds=90):
    """The condition's first true value. The limit is wide, because the machine may be busy."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise AssertionError(f"Still not true after {seconds} s: {condition}")
        time.sleep(0.05)
    return value
