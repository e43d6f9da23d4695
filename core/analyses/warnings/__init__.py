"""What `pstep check` says of a model without running it."""
