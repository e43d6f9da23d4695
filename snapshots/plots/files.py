"""Writing a plot to a file, and refusing early one that could not be written."""

import os

from pstep.core.errors import PstepError
from pstep.core.extras import require_extra
from pstep.core.files.output import write_file
from pstep.snapshots.format.overwriting import refuse_to_replace_work
from pstep.snapshots.plots.charts import Panel

ENDINGS = (".svg", ".pdf", ".png")


def require_plot(path: str) -> None:
    """Call this before the work whose result is to be plotted."""
    if _ending(path) not in ENDINGS:
        raise PstepError(
            f"the name {path} does not tell a plot's format",
            hint="End it in .svg, .pdf or .png.",
        )
    refuse_to_replace_work(path)
    require_extra("figures", "matplotlib", "a plot in a file")


def write_plot(path: str, *panels: Panel) -> None:
    require_plot(path)
    from pstep.snapshots.plots.painting import painted

    write_file(path, painted(panels, _ending(path)[1:]))


def _ending(path: str) -> str:
    return os.path.splitext(path)[1].lower()
