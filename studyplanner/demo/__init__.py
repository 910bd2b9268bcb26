"""An invented degree with a simulated history, to try the site on."""

from studyplanner.demo.loading import load_demo

__all__ = ["load_demo"]
