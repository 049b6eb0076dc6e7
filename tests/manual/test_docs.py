"""The manual's examples, run in a folder that holds only a copy of examples/.

A block with a file name after its language is saved under that name. In a `console` block each `$` line is run,
and the lines under it must be in its output, spacing and table rules aside. A `python` block is run.
"""

import re
import shlex
import shutil
from pathlib import Path
from typing import get_args

import pytest
from pydantic import BaseModel

from ledger.events.fiscal import EVENT_TYPES
from tests.support.histories import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w+) ?(\S*)\n(.*?)^```", re.M | re.S)


def read(page):
    return page.read_text(encoding="utf-8")


def runnable(page):
    return [b for b in BLOCK.findall(read(page)) if b[1] or b[0] in ("console", "python")]


def words(text):
    return " ".join(text.replace("│", " ").split())


@pytest.mark.parametrize("page", [page for page in PAGES if runnable(page)], ids=lambda page: page.name)
def test_the_examples_run(page, nenkin, monkeypatch):
    shutil.copytree(ROOT / "examples", "examples")
    monkeypatch.setenv("COLUMNS", "200")
    for language, name, text in runnable(page):
        if name:
            Path(name).write_text(text, encoding="utf-8")
        elif language == "python":
            exec(compile(text, page.name, "exec"), {})
        else:
            for example in re.split(r"^\$ ", text, flags=re.M)[1:]:
                command, *expected = example.splitlines()
                program, *arguments = shlex.split(command, comments=True)
                if program == "cd":
                    monkeypatch.chdir(*arguments)
                    continue
                assert program == "nenkin"
                outcome = nenkin(*arguments)
                assert outcome.status == 0 or (expected and outcome.status == 1), (command, outcome.err)
                for line in expected:
                    assert words(line) in words(outcome.out + outcome.err), command


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for link in re.findall(r"\]\(([^)]+)\)", BLOCK.sub("", read(page))):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.exists(), link
        if anchor:
            headings = re.findall(r"^#+ (.+)", read(target), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings], link


def test_the_readme_lists_every_page():
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in read(PAGES[0])] == []


def names_in(annotation):
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        for name, field in annotation.model_fields.items():
            yield name
            yield from names_in(field.annotation)
    for argument in get_args(annotation):
        yield from [argument] if isinstance(argument, str) and argument.isascii() else names_in(argument)


def test_every_field_and_choice_of_an_event_is_documented():
    documented = set(re.findall(r"`(\w+)`", read(ROOT / "docs/events.md") + read(ROOT / "docs/life.md")))
    assert {name for model in EVENT_TYPES.values() for name in names_in(model)} - documented == set()
