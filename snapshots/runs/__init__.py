"""Recording a run, moving through it and searching it."""
