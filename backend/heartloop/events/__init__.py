"""Dated events in a patient's life, and the measures around them."""
