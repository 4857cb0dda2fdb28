"""Sorting people into classes of risk by one recording each."""
