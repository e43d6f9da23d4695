"""Lessons, and a student's progress. The bundled ones come in the order of their file names."""
