"""Why something never came, from the whole of a run."""
