"""What a student needs of the engine: a judge for predicted steps, and a step in slow motion."""
