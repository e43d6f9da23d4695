"""What a P system is and does. Only the names in `__all__` are a stable interface."""

from pstep.core.errors import PstepError
from pstep.core.loading.loader import load, load_text

__all__ = ["PstepError", "load", "load_text"]
