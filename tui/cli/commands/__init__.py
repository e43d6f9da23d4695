"""A file for each command. `pstep NAME` is the function `NAME_command` in NAME.py."""
