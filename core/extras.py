"""The libraries that only some users need, which a plain install leaves out."""

from importlib import import_module

from pstep.core.errors import PstepError


def require_extra(extra: str, module: str, purpose: str) -> None:
    """Import `module`, or say how to install the extra that brings it."""
    try:
        import_module(module)
    except ImportError as error:
        raise PstepError(
            f"{purpose} needs the extra '{extra}', which is not installed ({error})",
            hint=f'In your clone of pstep, run: pip install ".[{extra}]"',
        ) from None
