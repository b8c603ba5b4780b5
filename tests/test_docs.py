"""The manual's examples run as shown, and its tables match the code."""

import doctest
import inspect
import re
from dataclasses import fields
from pathlib import Path

import pytest

import fairfill
from fairfill.base import size_limits
from fairfill.cli import _fairfill
from fairfill.files.options import Options
from fairfill.files.roles import ROLES
from fairfill.model.statement import document_keys
from fairfill.solve.methods import portfolio

ROOT = Path(__file__).parents[1]
PAGES = {path.stem: path for path in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]}
COMMAND = re.compile(r"^(?:\$ (.+)|<!-- \$ (.+) -->\n```text)\n((?:(?!\$ |```).*\n)*)", re.MULTILINE)
SESSION = re.compile(r"^```pycon\n(.*?)^```", re.MULTILINE | re.DOTALL)


def text(page):
    return PAGES[page].read_text("utf-8")


def having(pattern):
    return [page for page in PAGES if pattern.search(text(page))]


def first_column(page, heading):
    section = re.split(r"\n#+ ", text(page).partition(f"# {heading}\n")[2])[0]
    return re.findall(r"^\| (.*?) \|", section.partition("--- |\n")[2].partition("\n\n")[0], re.MULTILINE)


def shown(command, run):
    """What the manual shows of a command: its output, or its notes if it has no output."""
    program, *arguments = command.split()
    if program == "fairfill":
        _, output, notes = run(command.removeprefix(program))
        return output or notes
    lines = Path(arguments[-1]).read_text("utf-8").splitlines(keepends=True)
    return "".join(lines[: int(arguments[1])] if program == "head" else lines)


@pytest.mark.parametrize("page", having(COMMAND))
def test_commands_print_what_is_shown(page, run):
    for visible, hidden, expected in COMMAND.findall(text(page)):
        output = shown(visible or hidden, run)
        assert not output.startswith(("Error", "Usage"))
        assert expected in (output, "...\n")


@pytest.mark.parametrize("page", having(SESSION))
def test_python_examples(page, run):
    examples = doctest.DocTestParser().get_doctest("\n".join(SESSION.findall(text(page))), {}, page, None, 0)
    failed, attempted = doctest.DocTestRunner().run(examples)
    assert attempted and not failed


def anchors(page):
    headings = re.findall(r"^#+ (.*)$", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\(([^#)]*)#?([^)]*)\)", text(page)):
        target = PAGES[page].parent / file if file else PAGES[page]
        assert target.is_file()
        assert not anchor or anchor in anchors(target)


def test_every_role_is_listed():
    assert set(re.findall(r"`([\w-]+)`", " ".join(first_column("formats", "Roles")))) == set(ROLES)


def test_methods_are_listed_in_order():
    names = dict.fromkeys(method.name for method in portfolio.QUICK + portfolio.THOROUGH)
    assert first_column("methods", "In the order tried") == list(names)


def test_commands_options_and_keys_are_all_listed():
    def listed(page, heading):
        return set(re.findall(r"(?:^|, )`(?:--)?([\w-]+)", ", ".join(first_column(page, heading))))

    assert listed("command", "The command") == set(_fairfill.commands)
    flags = {"more": "with", "since": "from"}  # Python keeps these words for itself
    assert listed("formats", "Options") == {flags.get(x.name, x.name.replace("_", "-")) for x in fields(Options)}
    assert listed("formats", "JSON") == set(document_keys())


def test_signatures():
    def signature(name):
        bare = [p.replace(annotation=p.empty) for p in inspect.signature(getattr(fairfill, name)).parameters.values()]
        return f"`{name}{inspect.Signature(bare)}`"

    assert set(first_column("api", "Functions")) == {signature(name) for name in fairfill.__all__ if name.islower()}


def test_limits():
    stated = re.findall(r"\| ±?([\d,]+)(?: MB)? \|$", text("formats").partition("# Limits on size")[2], re.MULTILINE)
    actual = [value >> 20 if "BYTES" in name else value for name, value in vars(size_limits).items() if name.isupper()]
    assert [int(number.replace(",", "")) for number in stated] == actual
