"""What makes a step cheap. None of it changes which steps are legal."""
