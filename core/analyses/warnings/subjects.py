"""The rule that a warning is about."""

from pstep.core.analyses.warnings.findings import Finding, findings
from pstep.core.model.model import Model
from pstep.core.model.rules import Rule


def findings_with_rules(model: Model) -> list[tuple[Finding, Rule | None]]:
    """Each with the rule on its line that it names, or else the first there, if there is one."""
    lines: dict[tuple[str, int], dict[str, Rule]] = {}
    for rule in model.rules:
        line = rule.position.source.name, rule.position.line
        lines.setdefault(line, {}).setdefault(rule.name, rule)

    def subject(finding: Finding) -> Rule | None:
        rules = lines.get((finding.position.source.name, finding.position.line), {})
        return next((rules[name] for name in (*finding.rules, *rules) if name in rules), None)

    return [(finding, subject(finding)) for finding in findings(model)]
