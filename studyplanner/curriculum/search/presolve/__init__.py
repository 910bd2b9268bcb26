"""The first step of the search: rules out runs and computes bounds before any plan is looked for."""
