"""Benchmarks and the scripts that fit the small models."""
