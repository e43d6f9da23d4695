"""What panes and dialogs are drawn with. Nothing here knows of a session."""
