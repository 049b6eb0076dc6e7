"""Wrote the files in v2/, with every type of event: `python -m tests.release.write_v2`.

It is kept to show what they hold. Once a release has shipped them they never change, and a new format gets a new folder.
"""

import json
import re
import shutil
import sqlite3
import subprocess
import tempfile
from contextlib import closing
from datetime import UTC, datetime, timedelta
from pathlib import Path

import psycopg

from benchmarks.postgresql import throw_away_server
from ledger.events.fiscal import STORED_TYPES
from nenkin import Ledger, Source, to_json
from tests.assurance.histories import REPORT
from tests.release.test_format_v1 import AUDIT_FILE
from tests.support.serving import PASSWORD

V2 = Path(__file__).parent / "v2"
RATE = ("floor_rate", 2026, "0.3%")
WAITING = Source("議事録.txt", "代議員会議事録（架空）".encode())


def stated(plan, type, date, **fields):
    return {"plan": plan, "type": type, "date": date, **fields}


def retold():
    """Plan reiji's events, as plan `nidai`, so that v1/expected.toml holds for both."""
    lines = [json.loads(line) for line in AUDIT_FILE.read_bytes().splitlines()[1:]]
    ends = sorted({line["batch_end"] for line in lines})
    return [[line["event"] | {"plan": "nidai"} for line in lines if line["batch_end"] == end] for end in ends]


def life():
    """A plan that takes in a part, loses an employer, and ends 100 short of its 最低積立基準額."""
    start = {
        "name": "終了する基金（架空）",
        "standard": "new",
        "net_assets": 1000,
        "actuarial_liability": 1000,
    }
    return [
        stated("owari", "opening", "2019-03-31", **start, deterioration_risk=0),
        stated("owari", "plan_transfer", "2019-06-01", direction="in", kind="succession", amount=100, reason="承継"),
        stated("owari", "recalculation_waiver", "2019-07-01", trigger="transfer", reason="掛金に影響しない"),
        stated("owari", "employer_exit", "2019-09-01", employer="甲社", method="1", share="0.1", special_contribution_pv=200),
        stated("owari", "termination", "2020-01-31", net_assets=900, minimum_funding=1000, reason="解散"),
        stated("owari", "lump_sum_payment", "2020-03-02", settles="2020-01-31", amount=100),
    ]  # fmt: skip


def risk_sharing():
    """FY2022's 給付財源 is 700 + 650, against 1,500 of benefits: a 調整率 of 0.9 (規則25条の2)."""
    figures = {"net_assets": 1000, "risk_sharing_contribution_pv": 700, "unadjusted_benefit_pv": 1500}
    start = {
        "name": "リスク分担型（架空）",
        "standard": "new",
        "plan_kind": "risk_sharing",
        "deterioration_risk": 400,
    }
    return [
        stated("buntan", "opening", "2022-03-31", **start, **figures),
        stated(
            "buntan",
            "closing",
            "2023-03-31",
            **figures | {"net_assets": 700, "risk_sharing_contribution_pv": 650},
        ),
    ]


def excused():
    """A 特別掛金 over 25 years, where 規則46条1項1号 allows 20."""
    start = {
        "name": "経過措置のある基金（架空）",
        "standard": "new",
        "net_assets": 1000,
        "actuarial_liability": 1000,
    }
    reason = [{"field": "special_contribution.years", "reason": "経過措置"}]
    schedule = {"method": "level", "years": 25}
    return [
        stated("reigai", "opening", "2019-03-31", **start, deterioration_risk=0, interest_rate="0.02", payments_per_year=12),
        stated("reigai", "recalculation", "2019-08-01", base_date="2019-03-31", actuarial_liability=2000, deterioration_risk=0, special_contribution=schedule, exceptions=reason),
    ]  # fmt: skip


def fill(db):
    ahead = timedelta(0)
    with Ledger(db, user="unyo", clock=lambda: datetime.now(UTC) + ahead) as ledger:
        ledger.restore(AUDIT_FILE)
        for events in (*retold(), life(), risk_sharing(), excused()):
            ledger.record(events)
        for name, role in (("keiri", "administrator"), ("jomu", "administrator"), ("kansa", "auditor")):
            ledger.users.add(name, PASSWORD, role, ["reiji"])
        ledger.users.add("kanri", PASSWORD, "administrator", None, manages_users=True, temporary=True)
        ledger.add_rate(*RATE, source="架空の告示")

        # Plan reiji began in format 1, and goes on in format 2.
        ledger.attach("reiji", REPORT, seq=10, title="数理報告書", issuer="受託機関")
        erased = ledger.attach("reiji", Source("名簿.csv", b"a,b"), seq=10).plans[0].seq
        ledger.remove_evidence("reiji", erased, reason="個人情報を含む")
        ledger.require_approval("reiji")
        keiri, jomu = (ledger.acting_as(name, role="administrator") for name in ("keiri", "jomu"))
        signed = stated("reiji", "sign_off", "2020-07-10", fiscal_year=2019, role="actuary", by="年金数理人")
        filed = stated("reiji", "report_filing", "2020-07-25", fiscal_year=2019)
        jomu.approve(keiri.record([signed, filed]).submission)
        ledger.record([stated("reiji", "shortfall_payment", "2020-09-01", fiscal_year=2019, amount=7)])
        jomu.send_back(keiri.record([signed | {"role": "council"}]).submission, reason="議決の前")
        keiri.attach("reiji", WAITING, seq=12)

        # By so little that the fixture is not stamped in the future for long.
        ahead = timedelta(minutes=16)
        with Ledger(
            Path(tempfile.mkdtemp()) / "ahead.db", user="unyo", clock=lambda: datetime.now(UTC) + ahead
        ) as other:
            other.record([life()[0] | {"plan": "tokei"}])
            ahead = timedelta(0)
            other.correct_clock("時計が進んでいた")
            ledger.restore(Source("tokei.jsonl", other.export("tokei", "audit")))
        return {event.type for plan in ledger.plans() for event in ledger.log(plan.plan).events}


def dump_of(path):
    """The same chains, users and submissions on PostgreSQL, copied row for row."""
    with throw_away_server() as server:
        with Ledger(server.url()) as ledger:
            ledger.migrate()
        copy_rows(path, server.url())
        program = server.programs / "pg_dump"
        options = ["--inserts", "--no-owner", "--no-privileges"]
        text = subprocess.run(
            [program, *options, server.url()], capture_output=True, check=True
        ).stdout.decode()
    return re.sub(r"(?m)^(--.*|\\.*|SET transaction_timeout.*|)\n", "", text)


def copy_rows(path, url):
    with closing(sqlite3.connect(path)) as source, psycopg.connect(url) as target:
        for (table,) in source.execute("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall():
            described = target.execute(f"SELECT * FROM {table} LIMIT 0").description
            names = ", ".join(f'"{column.name}"' for column in described)
            if target.execute(f"SELECT 1 FROM {table}").fetchone():  # the revision, and the like
                target.execute(f"DELETE FROM {table}")
            for row in source.execute(f"SELECT {names} FROM {table}"):
                values = [
                    v if v is None or c.type_display != "bool" else bool(v)
                    for v, c in zip(row, described, strict=True)
                ]
                target.execute(
                    f"INSERT INTO {table} ({names}) VALUES ({', '.join(['%s'] * len(row))})", values
                )


def main():
    with tempfile.TemporaryDirectory() as scratch:
        db = Path(scratch) / "ledger.db"
        missing = set(STORED_TYPES) - fill(db)
        assert not missing, f"add events of these types: {missing}"
        shutil.rmtree(V2, ignore_errors=True)
        V2.mkdir()
        with Ledger(db) as ledger, (V2 / "reiji.zip").open("wb") as pack:
            ledger.backup(V2 / "ledger.sqlite3")
            ledger.audit_pack("reiji", pack)
            (V2 / "checkpoint.json").write_text(json.dumps(to_json(ledger.checkpoint()), indent=2) + "\n")
            for plan in ledger.plans():
                (V2 / f"{plan.plan}.audit.jsonl").write_bytes(ledger.export(plan.plan, "audit"))
        (V2 / "ledger.pgdump").write_text(dump_of(db), encoding="utf-8")


if __name__ == "__main__":
    main()
