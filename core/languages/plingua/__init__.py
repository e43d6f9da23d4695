"""P-Lingua, versions 2 to 5."""
