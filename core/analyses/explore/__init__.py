"""Searching every run of a model: what it computes, whether it halts, and what can go wrong.

`search` goes breadth first through a space of configurations, and builds a `graph` of their
numbers. The `space` is right for every model. `packed` stands in for it, much faster, where the
membranes never change. What was found is an `Exploration`.
"""

from pstep.core.analyses.explore.exploration import Exploration, Run
from pstep.core.analyses.explore.search import MOST_CONFIGURATIONS, explore

__all__ = ["MOST_CONFIGURATIONS", "Exploration", "Run", "explore"]
