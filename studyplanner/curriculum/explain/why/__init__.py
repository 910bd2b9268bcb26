"""Gives the reason for each course of a plan."""
