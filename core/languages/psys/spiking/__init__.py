"""The notation for spiking systems. It is only imported for a file that uses it."""
