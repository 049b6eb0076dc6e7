"""A statement on standard input, and the plan's workbook, from the command line."""

import io
import json

from tests.statements.conftest import OPENING
from tests.statements.test_layouts import BALANCES


def test_a_statement_on_standard_input_and_then_the_next_years_workbook(nenkin, monkeypatch):
    def piped(text, encoding, *arguments):
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(text.encode(encoding))))
        return nenkin("record", "-", *arguments)

    assert piped(json.dumps([OPENING]), "utf-8").status == 0
    assert "--plan" in piped("（単位：百万円）\n" + BALANCES, "utf-8").err
    outcome = piped("（単位：百万円）\n" + BALANCES, "cp932", "--plan", "p", "--fy", "令和5年度")
    assert (outcome.status, "12,100,000,000" in outcome.out) == (0, True)
    assert nenkin("template", "next.xlsx", "--plan", "p").status == 0
    assert json.loads(nenkin("record", "next.xlsx", "--json").out)["added"] == 0
