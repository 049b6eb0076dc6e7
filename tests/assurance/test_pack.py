"""The audit pack, and audit files that are not what they should be."""

import json
import random
import re
import subprocess
import tracemalloc
import zipfile
from pathlib import Path

import openpyxl
import pytest

from nenkin import Ledger, NenkinError, Source
from tests.assurance.histories import LATE_CORRECTION, REPORT, YEARS, codes, sign_off
from tests.assurance.test_evidence import failure
from tests.support.histories import ROOT, opening, raw_sql

AWKWARD = Source('a:b*"<c>' + "長" * 150 + ".xlsx", b"<script>")
DOCUMENT = "evidence/0005-数理報告書.pdf"


@pytest.fixture
def packed(ledger, nenkin):
    ledger.record(YEARS)
    ledger.record([opening(plan="somebody-else")])
    ledger.attach("p", REPORT, seq=2)
    ledger.attach("p", AWKWARD, seq=4, title="<b id=injected>")
    ledger.record([sign_off(2018)])
    nenkin("checkpoint", "--out", "kept.json")
    ledger.record([LATE_CORRECTION])
    assert nenkin("pack", "p", "--fy", 2018, "--checkpoint", "kept.json", "--out", "pack.zip").status == 0
    with zipfile.ZipFile("pack.zip") as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def rezip(files, folder=""):
    with zipfile.ZipFile("again.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(folder + name, data)
    return "again.zip"


def test_it_holds_the_year_the_evidence_and_the_changes(packed, ledger, tool):
    assert packed[DOCUMENT] == REPORT.data
    assert packed["ledger.audit.jsonl"] == ledger.export("p", "audit")
    assert json.loads(packed["changes.json"])["since"][0]["restated_years"] == [2018, 2019]
    assert b"signed them off" in packed["report.html"]
    assert b"<b id=injected>" not in packed["index.html"]
    assert not any(b"somebody-else" in data for data in packed.values())
    with zipfile.ZipFile("pack.zip") as archive:
        archive.extractall("unpacked")
    assert openpyxl.load_workbook("unpacked/workbook.xlsx").sheetnames
    checked = subprocess.run(
        [tool("sha256sum"), "--strict", "-c", "SHA256SUMS"], cwd="unpacked", capture_output=True, check=True
    )
    assert checked.stdout.count(b"\n") == len(packed) - 1


def test_it_verifies_and_reads_with_no_database(packed, nenkin):
    for name in ("pack.zip", rezip(packed | {"checkpoint.json.sig": b"x"}, "folder/")):
        result = json.loads(nenkin("verify", name, "--json", "--db", "absent.db").out)
        assert (result["ok"], result["documents"]) == (True, 2)
    with Ledger("pack.zip") as pack:
        assert (pack.show("p").figures["reserve"], pack.document("p", 5).content) == (420, REPORT.data)
        assert pack.verify("p", checkpoint="kept.json").since[0].added == 1
        assert failure(pack.attach, "p", REPORT, seq=4) == "database_read_only"
    assert not Path("absent.db").exists()


def test_it_restores_with_its_evidence_and_never_brings_back_what_was_erased(packed, ledger, stored):
    Path("bare.jsonl").write_bytes(packed["ledger.audit.jsonl"])
    stored.restore("bare.jsonl")
    assert (stored.verify().ok, codes(stored.verify().findings)) == (True, ["evidence_absent"])
    stored.restore("pack.zip")
    assert (stored.verify().findings, stored.verify().documents) == ((), 2)
    ledger.remove_evidence("p", 5, reason="個人情報")
    stored.restore(Source("later.jsonl", ledger.export("p", "audit")))
    stored.restore(Source("upload", Path("pack.zip").read_bytes()))
    assert (stored.verify().ok, stored.verify().documents) == (True, 1)


@pytest.mark.parametrize(
    ("change", "found"),
    [
        ({DOCUMENT: b"another"}, {"evidence_changed", "pack_changed"}),
        ({DOCUMENT: None}, {"evidence_missing", "pack_changed"}),
        ({"report.html": b"another"}, {"pack_changed"}),
        ({"evidence/0099-extra.pdf": b"x"}, {"pack_changed"}),
    ],
)
def test_a_changed_pack(packed, change, found):
    name = rezip({name: data for name, data in (packed | change).items() if data})
    with Ledger(name) as pack, Ledger("new.db") as new:
        assert set(codes(pack.verify().problems)) == found
        if DOCUMENT in change:
            assert failure(new.restore, name) == "evidence_changed"


def test_no_pack_is_made_of_damaged_evidence(packed, nenkin):
    with raw_sql("nenkin.db") as sql:
        sql.exec_driver_sql("UPDATE documents SET content = 'x'")
    assert "no longer matches" in nenkin("pack", "p", "--out", "second.zip").err
    assert not Path("second.zip").exists()


def test_a_damaged_zip_is_explained(packed):
    whole, chance = Path("pack.zip").read_bytes(), random.Random(1)
    flips = [chance.randrange(len(whole) - 900, len(whole)) for _ in range(25)]
    for data in (
        b"",
        whole[:2000],
        *(whole[:at] + bytes([whole[at] ^ 0xFF]) + whole[at + 1 :] for at in flips),
    ):
        Path("bad.zip").write_bytes(data)
        with Ledger("bad.zip") as pack:
            try:
                result = pack.verify()
            except NenkinError:
                continue
            assert not result.ok or result.documents == 2


HEADER = b'{"format":"nenkin-audit","version":1,"plan":"p","seq":%d,"head_hash":"0"}\n'


@pytest.mark.parametrize(
    ("start", "piece"),
    [(b"[", b"[],"), (HEADER % 1 + b"[", b"[],"), (HEADER % 10**7, b"{}\n"), (HEADER % 1, b"\n")],
)
def test_a_huge_malformed_audit_file_is_refused_in_bounded_memory(ledger, start, piece):
    source = Source("big.jsonl", start + piece * (20 * 2**20 // len(piece)))
    tracemalloc.start()
    try:
        assert failure(ledger.restore, source) in ("not_an_audit_file", "too_large", "tail_cut")
        assert tracemalloc.get_traced_memory()[1] < 1.5 * len(source.data)
    finally:
        tracemalloc.stop()


def test_the_manuals_recipe_signs_a_checkpoint_and_notices_a_change(ledger, nenkin, tool):
    tool("ssh-keygen")
    ledger.record(YEARS)
    nenkin("checkpoint", "--out", "checkpoint.json")
    section = (ROOT / "docs/auditing.md").read_text(encoding="utf-8").partition("# Signing a checkpoint")[2]
    sign, check = re.findall(r"```sh\n(.*?)```", section, re.S)[:2]

    def run(script):
        return subprocess.run(
            ["sh", "-ec", script], capture_output=True, stdin=subprocess.DEVNULL, check=False
        ).returncode

    # The manual leaves the key's passphrase to be typed.
    assert run(sign.replace("-t ed25519", "-t ed25519 -N ''")) == run(check) == 0
    Path("checkpoint.json").write_text(Path("checkpoint.json").read_text().replace('"seq": 4', '"seq": 3'))
    assert run(check) != 0
