"""The registry of codes, held against the source and the manual."""

import ast
import csv
from functools import cache
from itertools import pairwise
from typing import get_args

import pytest

from ledger.core.codes import Sort, registry
from ledger.core.findings import Notice
from ledger.core.glossary import DATA, TERMS
from tests.manual import codes_page
from tests.support.histories import ROOT

# The callables whose first argument is a code. Elsewhere a code stands just before its message.
CODED = {"Finding", "Notice", "Problem", "NenkinError", "NotFound", "UsageError", "StorageError", "Unreadable", "refusal", "warn", "inform", "object", "owe", "withdraw", "discharge", "not_evaluated"}  # fmt: skip


@cache
def nodes():
    paths = (
        path for package in ("ledger", "projections", "nenkin") for path in (ROOT / package).rglob("*.py")
    )
    return [node for path in paths for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))]


def name_of(node):
    node = node.func if isinstance(node, ast.Call) else node
    return getattr(node, "id", getattr(node, "attr", ""))


def test_every_code_in_the_source_is_registered():
    found = []
    for call in (node for node in nodes() if isinstance(node, ast.Call)):
        found += call.args[:1] if name_of(call) in CODED else []
        before = (code for code, then in pairwise(call.args) if name_of(then) == "message")
        found += [code for code in before if getattr(code, "value", "") not in (*TERMS, "info", "warning")]
    used = {code.value for code in found if isinstance(code, ast.Constant)}
    assert len(used) > 250
    assert used - set(registry()) == set()


def test_every_registered_code_is_in_the_source():
    assert set(registry()) - {node.value for node in nodes() if isinstance(node, ast.Constant)} == set()


def test_each_code_has_one_row_and_a_known_sort():
    rows = list(csv.reader((DATA / "codes.csv").read_text("utf-8").splitlines()))
    assert sorted(row[0] for row in rows) == sorted(registry())
    assert {row[1] for row in rows} == set(get_args(Sort)) == set(codes_page.SORTS)


def test_a_notice_with_an_unregistered_code_fails_when_its_module_loads():
    with pytest.raises(KeyError, match="going_concern_faild"):
        Notice("going_concern_faild", None, "", "")


def test_the_manual_has_the_registry():
    assert codes_page.PAGE.read_text(encoding="utf-8") == codes_page.page(), (
        "python -m tests.manual.codes_page"
    )
