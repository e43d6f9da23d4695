"""A second opinion on a step, from the definition in docs/language.md.

It reads the rule model and two configurations. It imports nothing from the engine, and keeps
nothing from one step to the next, so that a fault of the engine cannot hide itself here.
"""
