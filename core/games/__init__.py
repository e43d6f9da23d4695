"""Population games, and the paper's P system for each."""
