"""Real servers and simulated recordings, for the tests to use."""
