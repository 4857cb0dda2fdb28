"""The catalogue of measures, as the API shows it."""
