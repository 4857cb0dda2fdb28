"""The Heartloop server and command line."""
