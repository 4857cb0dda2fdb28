"""Groups of patients by tag, and their recordings that can be compared."""
