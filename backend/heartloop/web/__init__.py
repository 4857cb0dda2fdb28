"""The built web app, and the headers that every response carries."""
