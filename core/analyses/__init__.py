"""Questions about a model or a step, answered from the rules."""
