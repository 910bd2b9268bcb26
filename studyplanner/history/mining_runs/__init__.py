"""Runs the mining on a programme's logs."""
