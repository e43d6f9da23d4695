"""The `.psys` language."""
