"""What was stored in format version 2 opens, whole, in every release. `write_v2.py` shows what the files in v2/ hold."""

import json
import tomllib

from nenkin import Ledger, User, to_json
from tests.assurance.histories import REPORT
from tests.release.test_format_v1 import TYPES, V1
from tests.release.write_v2 import V2, WAITING
from tests.support.serving import PASSWORD

CHECKPOINT, AUDIT_FILES = V2 / "checkpoint.json", sorted(V2.glob("*.jsonl"))
MEMORANDA = {"sign_off", "report_filing", "shortfall_payment", "lump_sum_payment", "evidence", "evidence_removal", "approval_rule", "clock_correction"}  # fmt: skip
LIFE = {"recalculation_waiver", "plan_transfer", "employer_exit", "termination"}


def check_figures(ledger, plan):
    """Those worked out for format 1. A time there is that of plan reiji's seq 9."""
    for state in tomllib.loads((V1 / "expected.toml").read_text(encoding="utf-8"))["state"]:
        when = state["when"] | ({"known_at": 9} if isinstance(state["when"].get("known_at"), str) else {})
        figures = to_json(ledger.show(plan, **when))["figures"]
        assert {name: figures[name] for name in state["figures"]} == state["figures"], when


def check_reiji(ledger):
    check_figures(ledger, "reiji")
    found = ledger.assurance("reiji")
    [mark] = found.years[-1].sign_offs
    assert (mark.recorded_by, mark.approved_by, mark.figures["surplus"], mark.outdated) == (
        "keiri",
        "jomu",
        -225,
        False,
    )
    assert ([each.status for each in found.documents], found.approval_required, found.unapproved) == (
        ["kept", "removed"],
        True,
        (19,),
    )
    assert ledger.document("reiji", 13).content == REPORT.data
    assert ledger.verify("reiji", checkpoint=CHECKPOINT).ok
    assert ledger.verify("reiji", checkpoint=V1 / "checkpoint.json").since[0].added == 7


def test_the_ledger_opens_verifies_and_goes_on(copy_of):
    with Ledger(copy_of(V2)) as ledger:
        check_reiji(ledger)
        check_figures(ledger, "nidai")
        assert to_json(ledger.show("buntan"))["figures"]["adjustment_rate"] == "0.9"
        assert [item.amount for item in ledger.due("owari").items if item.code == "lump_sum_payment"] == [
            20
        ]  # the exit's
        for path in AUDIT_FILES:
            assert (
                ledger.export(path.name.partition(".")[0], "audit").splitlines()[1:]
                == path.read_bytes().splitlines()[1:]
            )
        assert (
            ledger.users.holder(ledger.users.sign_in("kansa", PASSWORD, "127.0.0.1"), "session").role
            == "auditor"
        )
        assert ledger.users.get("kanri") == User("kanri", "administrator", None, True, True)
        assert [each.action for each in ledger.users.log("kanri")] == ["made_user_manager", "user_added"]
        assert [each.source for each in ledger.yearly_rates().history] == ["架空の告示"]
        assert [each.status for each in ledger.submissions()] == ["pending", "returned", "approved"]
        [seq] = ledger.acting_as("jomu", role="administrator").approve(3).plans[0].added
        assert ledger.document("reiji", seq).content == WAITING.data
        assert ledger.verify(checkpoint=CHECKPOINT).ok


def test_the_pack_verifies_with_no_database_and_restores(stored):
    with Ledger(V2 / "reiji.zip") as pack:
        check_reiji(pack)
    stored.restore(*AUDIT_FILES, V2 / "reiji.zip")
    check_reiji(stored)
    assert stored.verify(checkpoint=CHECKPOINT).ok


def test_every_type_is_there_in_this_format():
    lines = [json.loads(line) for path in AUDIT_FILES for line in path.read_bytes().splitlines()[1:]]
    assert {line["event"]["type"] for line in lines if line["version"] == 2} == TYPES | MEMORANDA | LIFE
