"""Every message exists in both languages, with the same values in it."""

import ast
import csv
from string import Formatter

from ledger.core.glossary import DATA
from tests.support.histories import ROOT

WORDED = ("Text", "Unreadable", "Notice")


def placeholders(template):
    return {name for _, name, _, _ in Formatter().parse(template) if name}


def test_both_wordings_use_exactly_the_values_given():
    checked = 0
    for path in (
        p for package in ("ledger", "projections", "nenkin") for p in (ROOT / package).rglob("*.py")
    ):
        for call in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if not isinstance(call, ast.Call) or getattr(call.func, "id", "") not in WORDED:
                continue
            if all(isinstance(argument, ast.Constant) for argument in call.args[-2:]):
                en, ja = (placeholders(argument.value) for argument in call.args[-2:])
                given = {keyword.arg for keyword in call.keywords}
                assert en == ja, f"{path}:{call.lineno}"
                assert en == given or None in given or call.func.id == "Notice", f"{path}:{call.lineno}"
                checked += 1
    assert checked > 200


def test_no_term_is_defined_twice():
    names = [
        row[0]
        for path in DATA.glob("glossary*.csv")
        for row in csv.reader(path.read_text("utf-8").splitlines())
    ]
    assert sorted(names) == sorted(set(names))


def test_each_notice_is_given_exactly_the_values_that_it_words():
    """A missing one would fail only when somebody reads the finding."""
    checked = 0
    for path in (
        p for package in ("ledger", "projections", "nenkin") for p in (ROOT / package).rglob("*.py")
    ):
        tree = ast.parse(path.read_text(encoding="utf-8"))
        notices = {
            node.targets[0].id: placeholders(node.value.args[-1].value)
            for node in tree.body
            if isinstance(node, ast.Assign)
            and getattr(getattr(node.value, "func", None), "id", "") == "Notice"
        }
        for call in (node for node in ast.walk(tree) if isinstance(node, ast.Call)):
            named = [getattr(call.func, "value", None), *call.args[:1]]
            for name in {getattr(node, "id", "") for node in named} & set(notices):
                given = {keyword.arg for keyword in call.keywords} - {"field", "article", "final"}
                assert given == notices[name] or None in given, f"{path}:{call.lineno}"
                checked += 1
    assert checked > 100


def test_one_japanese_word_for_each_thing():
    """帳簿 for the ledger, 改ざん確認 for `verify`, and 定例 for the periodic recalculation."""
    paths = [
        path
        for folder in ("ledger", "projections", "nenkin", "docs")
        for path in (ROOT / folder).rglob("*")
        if path.suffix in (".py", ".html", ".md")
    ]
    others = ("台帳", "改ざんチェック", "改ざん検証", "定期の再計算")
    assert len(paths) > 300
    assert [(path.name, word) for path in paths for word in others if word in path.read_text("utf-8")] == []
