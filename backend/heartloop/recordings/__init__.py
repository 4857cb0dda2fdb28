"""Uploads, their originals and their results."""
