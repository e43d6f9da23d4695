"""The bundled lessons, in the order of their file names. docs/teaching.md has the format."""
