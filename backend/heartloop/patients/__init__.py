"""Patients, and the doctor's list of them."""
