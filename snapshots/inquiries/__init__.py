"""Questions about a recorded run. The commands and the app both ask them here."""
