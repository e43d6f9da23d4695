"""`pstep check`: a model's errors and warnings."""

from pstep.core.analyses.warnings.subjects import findings_with_rules
from pstep.core.loading.table import DATA_FILES, language_of
from pstep.tui.cli.inputs import load_model
from pstep.tui.cli.options import command
from pstep.tui.cli.printing import say, say_json


@command
def check_command(model: str, params: dict[str, str], mode: str | None, as_json: bool) -> None:
    """Report a model's errors and warnings, without running it."""
    system = load_model(model, params, mode)
    membranes = sum(1 for _ in system.environment.walk()) - 1
    found = findings_with_rules(system)
    if as_json:
        warnings = [
            {"file": at.source.name, "line": at.line, "kind": kind, "message": text, "rules": rules}
            | {"text": rule.text if rule else None}
            for (at, kind, text, rules), rule in found
        ]
        say_json({"membranes": membranes, "rules": len(system.rules), "warnings": warnings})
        return
    for finding, rule in found:
        say(str(finding), *([f"    {rule.text}"] if rule else []))
    unit = "neuron" if system.network else "membrane"
    counts = (membranes, unit), (len(system.rules), "rule"), (len(found), "warning")
    say(f"{model}: " + ", ".join(f"{n:,} {noun}{'s' * (n != 1)}" for n, noun in counts))
    if found and language_of(system.recipe.sources[0]) not in DATA_FILES:
        say("To accept a warning, end its line with a comment that starts with: intended")
