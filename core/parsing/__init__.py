"""From text to syntax trees, for all the languages."""
