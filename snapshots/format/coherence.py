"""Telling a trace that contradicts its own model from a bug in pstep."""

from pstep.core.engine.instances import recorded_instance
from pstep.core.model.model import Model
from pstep.snapshots.format.chunks import Chunk
from pstep.snapshots.format.encoding import apply_checked, undo_checked
from pstep.snapshots.format.records import Damage, require


def require_coherent(chunk: Chunk, model: Model) -> None:
    """Every step names only rules that the model has, and membranes that are there.

    It takes the compiled model and a whole replay, so it is asked only when something has failed.
    """
    now = chunk.configuration()
    undo_checked(chunk.step(chunk.first), now)
    for step in map(chunk.step, range(chunk.first, chunk.last + 1)):
        named = {*step.heirs, *step.heirs.values(), *step.originals, *step.originals.values()}
        require(all(id in now.by_id or id in step.shapes for id in named))
        require(all((old is not None) == (id in now.by_id) for id, (old, _) in step.shapes.items()))
        try:
            for firing in step.firings():
                recorded_instance(model, now, firing)
        except (LookupError, ValueError, StopIteration) as error:
            raise Damage from error
        apply_checked(step, now)
