"""Files that hold many recordings, and how far each has got."""
