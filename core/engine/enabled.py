"""Looking at a whole configuration at once, for the analyses that need all of its instances."""

from pstep.core.engine.instances import Instance
from pstep.core.engine.shortcuts.agenda import Agenda
from pstep.core.engine.shortcuts.rulebook import Library
from pstep.core.model.configuration import Configuration


def enabled_instances(library: Library, configuration: Configuration) -> list[Instance]:
    """Every instance that is allowed at the start of the next step. A block counts as one."""
    agenda = Agenda(library, configuration)
    found = {
        instance.identity: instance
        for membrane in configuration.by_id.values()
        if membrane.objects
        for instance in agenda.enabled(membrane, agenda.book(membrane), membrane.objects)
    }
    found.update((each.identity, each) for each in library.endless(configuration))
    return list(found.values())
