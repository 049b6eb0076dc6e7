"""The two commands on the example, and the way from a valuation into the ledger."""

import csv
import json
import subprocess
import sys
from hashlib import sha256
from pathlib import Path

import pytest

from nenkin import NotFound
from nenkin.valuation import value
from tests.support.histories import ROOT
from tests.valuation import plain

EXAMPLE = ROOT / "examples" / "valuation"
VALUE = ("value", EXAMPLE / "census.csv", "--basis", EXAMPLE / "basis.yaml")
OPENING = {
    "plan": "p",
    "type": "opening",
    "date": "2025-03-31",
    "name": "Example",
    "standard": "new",
    "deterioration_risk": 0,
}


def test_other_commands_do_not_load_numpy():
    script = "import sys; from nenkin.cli.main import main\ntry: main(['rates'])\nfinally: assert 'numpy' not in sys.modules"
    assert subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True).returncode == 0


def test_json_has_flat_figures_and_null_for_what_is_unknown(nenkin):
    Path("basis.json").write_text(json.dumps(plain.basis()))
    answer = json.loads(
        nenkin("value", plain.write("c.csv", plain.FORMER), "--basis", "basis.json", "--json").out
    )
    multiples = {"male": 0.84, "female": 0.825}
    assert answer["figures"]["minimum_funding"] == sum(
        round(plain.former_value({"pension_form": "life"}, p, 0.012, multiples)) for p in plain.FORMER
    )
    assert (answer["figures"]["discontinuance_rate"], answer["figures"]["actuarial_liability"]) == (
        "0.012",
        None,
    )
    assert answer["findings"] == [] and not Path("nenkin.db").exists()


@pytest.mark.parametrize(("language", "word"), [("en", "invented"), ("ja", "架空")])
def test_every_output_of_the_example_says_that_its_mortality_is_invented(nenkin, language, word):
    more = "--members m.csv --member A001 --interest-change -0.5% --event 決算 --plan p --out e.json"
    done = nenkin("--lang", language, *VALUE, *more.split())
    assert done.status == 0 and "年金数理人" in done.out
    study = nenkin(
        "--lang",
        language,
        "assumptions",
        EXAMPLE / "experience.csv",
        *VALUE[2:],
        "--section",
        "第1年金",
        "--out",
        "a.csv",
    )
    written = [Path(name).read_text(encoding="utf-8") for name in ("m.csv", "e.json", "a.csv")]
    assert all(
        word in text
        for text in (done.out, study.out, nenkin("--lang", language, *VALUE, "--json").out, *written)
    )


def test_the_member_table_adds_up_and_is_not_overwritten(nenkin):
    figures = json.loads(nenkin(*VALUE, "--members", "m.csv", "--json").out)["figures"]
    rows = list(csv.DictReader(Path("m.csv").read_text(encoding="utf-8").splitlines()[1:]))
    assert len(rows) == len((EXAMPLE / "census.csv").read_text(encoding="utf-8").splitlines()) - 1
    for name in rows[0].keys() & figures.keys():
        assert sum(int(row[name]) for row in rows) == figures[name]
    assert nenkin(*VALUE, "--members", "m.csv").status == 1


def test_an_id_cannot_become_a_formula(valued):
    valued([plain.FORMER[0] | {"id": "=1+1"}]).write_members("m.csv")
    assert "\n'=1+1," in Path("m.csv").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("more", "status"),
    [("--compare", 2), ("--event closing", 2), ("--fy 2025", 2), ("--event void --plan p --out e.json", 2), ("--interest-change 5", 2), ("--members m.xlsx", 2), ("--member nobody", 1), ("--compare --plan p", 1)],
)  # fmt: skip
def test_mistakes_end_in_a_message(nenkin, more, status):
    done = nenkin(*VALUE, *more.split())
    assert (done.status, done.out) == (status, "") and done.err


def test_a_valuation_is_recorded_without_personal_data_and_then_agrees(nenkin, ledger):
    ledger.record([OPENING])
    assert nenkin(*VALUE, "--event", "closing", "--plan", "p", "--out", "e.json").status == 0
    assert nenkin("record", "e.json").status == 0
    text = Path("e.json").read_text(encoding="utf-8")
    for row in csv.DictReader((EXAMPLE / "census.csv").read_text(encoding="utf-8").splitlines()):
        assert row["加入者番号"] not in text and row["生年月日"] not in text
    (event,) = json.loads(text)
    assert event["census_sha256"] == sha256((EXAMPLE / "census.csv").read_bytes()).hexdigest()
    table = sha256((EXAMPLE / "invented-mortality.csv").read_bytes()).hexdigest()
    assert json.loads(event["valuation_basis"])["mortality"] == {
        "file": "invented-mortality.csv",
        "sha256": table,
    }

    answer = json.loads(nenkin(*VALUE, "--compare", "--plan", "p", "--json").out)
    assert {str(row["difference"]).strip("0.") for row in answer["reconciliation"]["differences"]} == {""}
    assert "Recorded" in nenkin(*VALUE, "--compare", "--plan", "p").out


def test_a_recorded_figure_that_differs_is_a_finding(ledger):
    found = value(EXAMPLE / "census.csv", EXAMPLE / "basis.yaml")
    ledger.record([OPENING])
    with pytest.raises(NotFound):
        found.compare(ledger, "p")
    event = found.event("closing", "p")
    ledger.record(
        [event | {"minimum_funding": event["minimum_funding"] - 1000, "exceptional_contribution_pv": 500}]
    )
    compared = found.compare(ledger, "p", fy=2025)
    assert {row.name: row.difference for row in compared.differences if row.difference} == {
        "minimum_funding": 1000
    }
    assert [finding.code for finding in compared.findings] == ["valuation_differs"]


def test_a_valuation_can_be_a_recalculation(ledger):
    found = value(EXAMPLE / "census.csv", EXAMPLE / "basis.yaml")
    ledger.record([OPENING | {"date": "2026-03-31", "net_assets": 260_000_000}])
    ledger.record([found.event("recalculation", "p") | {"deterioration_risk": 0}])
    assert (
        ledger.show("p").figures["past_service_liability"]
        == found.figures["actuarial_liability"] - 260_000_000
    )


def test_neither_a_folder_nor_a_note_enters_the_event(valued):
    found = valued(plain.FORMER, mortality=str(Path("q.csv").resolve()), note="by Yamada")
    kept = found.event("closing", "p")["valuation_basis"]
    assert "/" not in kept and "Yamada" not in kept
