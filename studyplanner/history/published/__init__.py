"""Gives plans and pages the published advice and the forecasts of the latest mining run."""
