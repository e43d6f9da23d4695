"""The parts of the debugger that show the run. They draw a `View`, and post requests."""
