"""Answering a repeated request with its first answer."""
