"""The one small language of breakpoints, watches, stages, assertions and searches."""
