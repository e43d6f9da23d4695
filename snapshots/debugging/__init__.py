"""What a user of the debugger has: a place in a run, breakpoints and watches."""
