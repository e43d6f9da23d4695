"""The version of pstep. pyproject.toml reads it from here, since package metadata loads slowly."""

RELEASE = "0.2.1"
