"""What a search of every run has shown, as JSON."""

from pstep.core.analyses.explore import Exploration, Run
from pstep.core.model.model import Model
from pstep.core.model.numbers import Number
from pstep.snapshots.exports.json_forms import Json, configuration_json, result_json


def exploration_json(model: Model, found: Exploration) -> Json:
    inexhaustible = sorted(model.inexhaustible)

    def run_json(run: Run, result: Number | None) -> Json:
        end = configuration_json(run.configuration, inexhaustible)
        fields: Json = {"step": len(run.steps), "configuration": end}
        return fields if result is None else fields | {"result": result_json(result)}

    wrong = None
    if violation := found.violation:
        wrong = {"condition": violation.condition} | run_json(violation.run, violation.result)
        if violation.other:
            wrong["other"] = run_json(*violation.other)
        if violation.repeats is not None:
            wrong["repeats"] = violation.repeats
    return {
        "configurations": found.configurations,
        "complete": found.complete,
        "halting": [configuration_json(each, inexhaustible) for each in found.halting],
        "violation": wrong,
        "results": None if found.results is None else list(map(result_json, found.results)),
        "endless": found.endless,
        "confluent": found.confluent,
    }
