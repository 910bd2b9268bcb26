#!/usr/bin/env python
"""Run a Study Planner command from a checkout."""

from studyplanner.main import main

if __name__ == "__main__":
    main()
