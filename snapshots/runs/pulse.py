"""`Pulse`: how a long task shows its progress, and learns that it should stop."""

from collections.abc import Callable

Pulse = Callable[[int], object]
"""Is told the step that a long task has reached, and answers with true to stop it."""
