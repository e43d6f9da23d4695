"""The interpreter: it takes a configuration and finds the next step."""
