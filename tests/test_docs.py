"""The manual's commands are run, and must print the lines that it shows."""

import re
import shlex
from pathlib import Path

import pytest

from pstep.core import limits
from pstep.core.loading.loader import load_text
from pstep.tui.app.commands import COMMANDS, open_lesson
from pstep.tui.app.keymap import configured_commands
from tests.runs import PROJECT

PAGES = [PROJECT / "README.md", *sorted((PROJECT / "docs").glob("*.md"))]


def blocks(page, kind):
    return re.findall(rf"```{kind}\b(.*?)\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "console")], ids=lambda p: p.name)
def test_the_commands_print_what_the_page_shows(pstep, page):
    for title, text in blocks(page, "(?:toml|psys|json|pli)"):
        if title:
            Path(title.strip()).write_text(text, encoding="utf-8")
    for _, session in blocks(page, "console"):
        for exchange in session.split("$ pstep ")[1:]:
            command, *shown = exchange.splitlines()
            command, _, saved = command.partition(" > mine")
            result = pstep(*shlex.split(command))
            is_refusal = bool(shown) and shown[0].startswith("error:")
            assert (result.status >= 2) == is_refusal, result.err
            if saved:
                Path(f"mine{saved}").write_text(result.out, encoding="utf-8")
            for line in shown:
                assert line in (result.err if is_refusal else result.out), command


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_run(page):
    for _, text in blocks(page, "psys"):
        assert load_text(text).rules
    for _, text in blocks(page, "python"):
        exec(text, {})


def prose(page):
    return re.sub(r"```.*?```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)


def anchors(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_lead_to_a_file_and_a_heading(page):
    for name, anchor in re.findall(r"\]\(([\w./-]*)(?:#([^)]*))?\)", prose(page)):
        target = page.parent / name if name else page
        assert target.exists()
        assert not anchor or anchor in anchors(target), f"{name}#{anchor}"


def test_the_readme_links_to_every_page():
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in prose(PAGES[0])] == []


def test_the_manual_lists_the_commands_as_the_help_does(pstep):
    table = prose(PROJECT / "docs" / "commands.md").split("\n## ")[0]
    listed = []
    for task, commands in re.findall(r"^\| ([^|]*?) ?\| (`[^|]*)", table, re.MULTILINE):
        listed += filter(None, [task, *re.findall(r"`(\w+) ", commands)])
    in_help = pstep("--help").out.split("Show this message and exit.")[1]
    found = re.findall(r"^(\w.*):$|^  (\w+)", in_help, re.MULTILINE)
    assert listed == [task or name for task, name in found]


def test_every_key_is_in_the_manual():
    page = (PROJECT / "docs" / "debugger.md").read_text(encoding="utf-8")
    assert [command.id for command in COMMANDS if f"`{command.id}`" not in page] == []


def test_every_limit_is_in_the_manual_with_its_default():
    page = (PROJECT / "docs" / "limits.md").read_text(encoding="utf-8")
    for name, (default, _) in limits.DEFAULTS.items():
        assert f"| `{name}` | {default:,} |" in page


def test_the_manuals_lesson_and_key_map_work():
    Path("mine.toml").write_text(blocks(PROJECT / "docs" / "teaching.md", "toml")[0][1])
    assert len(open_lesson("mine.toml").tasks) == 2
    Path("home").mkdir()
    Path("home/config.toml").write_text(blocks(PROJECT / "docs" / "debugger.md", "toml")[0][1])
    assert configured_commands()[0].keys == ("f8", "n")
