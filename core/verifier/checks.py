"""Checking one step, or one halt, of a run."""

from pstep.core.model.configuration import Configuration
from pstep.core.model.model import Model
from pstep.core.model.step import Step
from pstep.core.verifier.applications import Application, homes, is_implied, neighbours
from pstep.core.verifier.effects import check_effects
from pstep.core.verifier.finder import Finder
from pstep.core.verifier.process import Applied, WrongStep, check_process
from pstep.core.verifier.spikes import Spikes


class Verifier:
    """Each check raises `WrongStep` at the first thing that is wrong."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._finder = Finder(model)

    def check_start(self, start: Configuration) -> None:
        check_effects(self._model, Configuration.initial(self._model.environment), {}, start)

    def check_step(self, before: Configuration, step: Step, after: Configuration) -> None:
        allowed = self._finder.allowed(before)
        if not (allowed or step.fired or self._under_way(before)):
            raise WrongStep(f"no rule was allowed after step {before.step}, yet the run goes on")
        alone = {(a.membranes[0].id, a.rule.key): a for a in allowed if len(a.membranes) == 1}
        joint = {(a.membranes, a.rule.key): a for a in allowed if len(a.membranes) > 1}
        applied: Applied = {}
        for anchor, fired in step.fired.items():
            for key, times in fired.items():
                if (application := alone.get((anchor, key))) is None:
                    named = self._recorded(before, anchor, key)
                    application = joint.get((named.membranes, named.rule.key), named)
                if times < 1:
                    raise WrongStep(f"{application} was applied {times} times")
                applied[application] = applied.get(application, 0) + times
        check_process(self._model, allowed, applied)
        spikes = Spikes(network, before, applied) if (network := self._model.network) else None
        check_effects(self._model, before, applied, after, spikes)
        if spikes:
            spikes.check_record(before, step)

    def _under_way(self, now: Configuration) -> str:
        waiting = (m for m in now.by_id.values() if m.properties) if self._model.network else ()
        return next((f"{neuron.label} has a delay or input to come" for neuron in waiting), "")

    def check_end(self, last: Configuration, has_halted: bool) -> None:
        """Before the end, each step shows that the system had not halted."""
        allowed = min(map(str, self._finder.allowed(last)), default=None)
        if has_halted and allowed:
            raise WrongStep(f"the run halts, although {allowed} is allowed")
        if has_halted and (under_way := self._under_way(last)):
            raise WrongStep(f"the run halts, although {under_way}")
        if not (has_halted or allowed or self._under_way(last)):
            raise WrongStep("no rule is allowed in any membrane, yet the run has not halted")

    def _recorded(self, before: Configuration, id: int, instance: str) -> Application:
        """The application that a trace names, if it was allowed at the start of the step."""
        model, anchor = self._model, before.by_id.get(id)
        key, _, partners = instance.partition("@")
        try:
            rule = model.rule(key)
            if rule.schema and not rule.bound(()):
                raise KeyError(key)
        except (LookupError, ValueError):
            raise WrongStep(f"the model has no rule {key}, yet it was applied in @{id}") from None
        if anchor is None or rule.home not in homes(model, anchor):
            where = anchor.title if anchor else f"@{id}"
            raise WrongStep(f"{rule.name} was applied in {where}, which does not have that rule")
        placed, chosen = [anchor], iter(partners.split(","))
        for region in rule.regions[1:]:
            base = placed[region.via]
            found = [base] if region.every else neighbours(model, region, base)
            if not is_implied(region):
                partner = next(chosen, "")
                found = [m for m in found if str(m.id) == partner]
                found = [m for m in found if region.may_coincide or m not in placed]
            if not found:
                raise WrongStep(f"{rule.name} in {anchor.title} lacked a membrane that it names")
            placed += found
        application = Application(model, rule, tuple(placed))
        if application.obstacle:
            raise WrongStep(f"{application} was applied, although {application.obstacle}")
        return application
