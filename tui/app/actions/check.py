"""The model's warnings, and the rules that never fired."""

from functools import partial

from rich.text import Text

from pstep.core.analyses.warnings.findings import Finding
from pstep.core.analyses.warnings.subjects import findings_with_rules
from pstep.core.model.rules import Rule
from pstep.snapshots.inquiries.coverage import Gap, coverage
from pstep.tui.app.actions.explain import about_rule
from pstep.tui.app.actions.trail import Trail
from pstep.tui.app.dialogs.outline import Answer, Node, section


async def check(trail: Trail) -> None:
    view = trail.driver.view

    def warning(finding: Finding, rule: Rule | None) -> Node:
        show = partial(trail.open_source, finding.position, finding.message)
        return Node(Text(str(finding)), rule.text if rule else "", show)

    def idle(gap: Gap) -> Node:
        rule = gap.unfired[0]
        return Node(Text(str(gap)), rule.text, partial(about_rule, trail, rule.name))

    def survey() -> Answer:
        warnings = [warning(*each) for each in findings_with_rules(view.store.model)]
        covered = coverage(view.store, view.branch)
        nodes = [
            *(section("Warnings", warnings) or [Node(Text("No warnings", "bold"))]),
            Node(Text(f"Up to step {view.last}, {covered.summary()}", "bold underline")),
            *map(idle, covered.gaps),
        ]
        return Answer("Check", nodes, "Enter opens a warning's line, or asks why a rule is idle")

    await trail.inquire(survey, trail.show)
