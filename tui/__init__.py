"""All that a person sees: the command line, the debugger and the lessons."""
