"""Lessons: reading their files, remembering progress, and leading a student through one."""
