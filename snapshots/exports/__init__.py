"""A range of steps, written for other programs."""
