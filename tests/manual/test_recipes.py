"""The architecture page's two recipes, applied to a copy of the source."""

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.histories import ROOT

RECIPES = re.findall(r"^```diff\n(.*?)^```", (ROOT / "docs/architecture.md").read_text("utf-8"), re.M | re.S)

# In Japanese, as an administrator would write it.
EVENTS = """
- {制度: p, 種別: 開始残高, 日付: 2024-03-31, name: p, standard: new, 純資産額: 900, 数理債務: 900, deterioration_risk: 0}
- {制度: p, 種別: 決算, 日付: 2025-03-31, 単位: 円, 純資産額: 900, 数理債務: 900, 受給者の数理債務: 950}
- {制度: p, 種別: 加入者数の報告, 日付: 2025-05-01, 加入者数: 120}
"""
USE = """
import json, nenkin

with nenkin.Ledger("nenkin.db") as ledger:
    ledger.record("events.yaml")
    state = ledger.show("p")
    print(json.dumps([nenkin.__file__, state.figures["members"], [str(f.message) for f in state.findings]]))
"""


def hunks(recipe):
    """Each file's name, the lines to find, and those to add after them. With none to find, they go at the end."""
    for hunk in re.split(r"^--- ", recipe, flags=re.M)[1:]:
        name, *lines = hunk.splitlines(keepends=True)
        yield name.strip(), *("".join(line[1:] for line in lines if line[0] == mark) for mark in " +")


@pytest.fixture
def changed_source():
    for folder in ("ledger", "projections", "nenkin", "migrations"):
        shutil.copytree(ROOT / folder, folder)
    for name, found, added in (hunk for recipe in RECIPES for hunk in hunks(recipe)):
        text = Path(name).read_text("utf-8") if Path(name).exists() else ""
        assert not found or text.count(found) == 1, (name, found)
        Path(name).write_text(text.replace(found, found + added) if found else text + added, "utf-8")


def test_a_closing_field_touches_its_model_its_glossary_row_and_its_rule():
    assert [name for name, _, _ in hunks(RECIPES[0])] == [
        "ledger/events/fiscal.py",
        "ledger/core/data/glossary.csv",
        "ledger/plan/handlers/closing.py",
    ]


def test_the_new_field_and_the_new_event_reach_the_books(changed_source, tmp_path):
    Path("events.yaml").write_text(EVENTS, "utf-8")
    run = subprocess.run([sys.executable, "-c", USE], capture_output=True, text=True, check=False)
    assert run.returncode == 0, run.stderr
    source, members, findings = json.loads(run.stdout)
    assert Path(source).resolve().is_relative_to(tmp_path.resolve())
    assert members == 120
    assert any("liability for pensioners" in text and "950" in text for text in findings)
