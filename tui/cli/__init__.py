"""The commands. None of them loads Textual unless it opens the debugger."""
