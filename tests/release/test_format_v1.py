"""What was stored in format version 1 opens, whole, in every release. The files in v1/ never change."""

import tomllib
from pathlib import Path

from nenkin import Ledger, to_json
from tests.support.serving import PASSWORD

V1 = Path(__file__).parent / "v1"
AUDIT_FILE, CHECKPOINT = V1 / "reiji.audit.jsonl", V1 / "checkpoint.json"
TYPES = {"opening", "closing", "appropriation", "recalculation", "reserve_drawdown", "reserve_top_up", "contribution_change", "terms_change", "void"}  # fmt: skip


def check_reiji(ledger):
    for state in tomllib.loads((V1 / "expected.toml").read_text(encoding="utf-8"))["state"]:
        figures = to_json(ledger.show("reiji", **state["when"]))["figures"]
        assert {name: figures[name] for name in state["figures"]} == state["figures"], state["when"]
    assert ledger.verify("reiji", checkpoint=CHECKPOINT).ok
    assert ledger.export("reiji", "audit").splitlines()[1:] == AUDIT_FILE.read_bytes().splitlines()[1:]


def test_the_ledger_opens_verifies_and_goes_on(old_db):
    with Ledger(old_db, user="tester") as ledger:
        ledger.migrate()
        check_reiji(ledger)
        verified = ledger.verify(checkpoint=CHECKPOINT)
        assert (verified.ok, verified.checkpointed, verified.events) == (True, 2, 12 + 31)
        user = ledger.users.holder(ledger.users.sign_in("kansa", PASSWORD, "127.0.0.1"), "session")
        assert (user.role, list(user.plans)) == ("auditor", ["reiji"])

        again = {"plan": "reiji", "type": "appropriation", "date": "2020-07-20"}
        new = {
            "plan": "reiji",
            "type": "terms_change",
            "date": "2020-09-01",
            "name": "新名称",
            "reason": "改称",
        }
        receipt = ledger.record([again, new])
        assert (receipt.repeated, receipt.added) == (1, 1)
        assert ledger.verify(checkpoint=CHECKPOINT).ok


def test_the_audit_file_replays_with_no_database():
    with Ledger(AUDIT_FILE) as ledger:
        check_reiji(ledger)
    stored = AUDIT_FILE.read_text(encoding="utf-8")
    assert {name for name in TYPES if f'"topic":"nenkin.{name}"' in stored} == TYPES


def test_the_audit_file_restores(stored):
    stored.restore(AUDIT_FILE)
    check_reiji(stored)
