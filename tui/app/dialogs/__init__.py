"""Asking and telling the user: the prompt, and the windows over the debugger."""
