"""The trace file, from its bytes up to its chunks. docs/trace-format.md specifies it."""
