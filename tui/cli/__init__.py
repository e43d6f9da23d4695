"""The command line. No command loads Textual unless it opens the debugger."""
