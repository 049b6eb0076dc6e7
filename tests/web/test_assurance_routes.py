"""Evidence, sign-offs and approval through the API and the forms."""

import json
from io import BytesIO
from zipfile import ZipFile

import pytest

from nenkin import to_json
from nenkin.services import verification
from tests.assurance.histories import LATE_CORRECTION, YEARS, sign_off, two_administrators
from tests.support.serving import PASSWORD, hidden
from tests.web.reading import link, main

PAGE = b"<html><script>alert(1)</script>"


@pytest.fixture
def caller(ledger, serve, connect):
    ledger.record(YEARS)
    base = serve(ledger)
    return lambda name: connect(base, Authorization=f"Bearer {ledger.users.issue_token(name)}")


def test_a_document_is_only_ever_a_download(ledger, caller):
    ledger.users.add("first", PASSWORD, "administrator", None)
    api, name = caller("first"), 'a"\r\nX: y.html'
    assert (
        api.post("/api/plans/p/events/2/evidence", params={"name": name}, content=PAGE).json()["added"] == 1
    )
    got = api.get("/api/plans/p/evidence/5")
    assert (got.content, got.headers["content-type"], got.headers["x-content-type-options"]) == (
        PAGE,
        "application/octet-stream",
        "nosniff",
    )
    assert got.headers["content-disposition"] == "attachment; filename*=UTF-8''a%22X%3A%20y.html"
    statuses = [
        api.post("/api/plans/p/events/2/evidence", content=bytes(25 * 2**20 + extra)).status_code
        for extra in (0, 1)
    ]
    assert statuses == [200, 422]
    assert api.post("/api/plans/p/evidence/5/remove", params={"reason": "誤り"}).status_code == 200
    assert api.get("/api/plans/p/evidence/5").json()["error"] == "evidence_removed"


def test_approval_and_an_audit_by_program(ledger, caller):
    two_administrators(ledger)
    ledger.users.add("kansa", PASSWORD, "auditor", ["p"])
    first, second, auditor = map(caller, ("first", "second", "kansa"))
    assert auditor.post("/api/events", json=[sign_off(2018, "actuary")]).status_code == 403
    assert auditor.post("/api/events", json=[sign_off(2018, "auditor")]).json()["added"] == 1
    checkpoint = auditor.get("/api/plans/p/checkpoint").json()

    held = first.post("/api/events", json=[LATE_CORRECTION])
    assert (held.status_code, held.json()["dry_run"], held.json()["submission"]) == (202, True, 1)
    assert [each["id"] for each in auditor.get("/api/submissions?status=pending").json()["submissions"]] == [
        1
    ]
    assert second.get("/api/submissions/1").json()["effect"]["plans"][0]["figures"]["reserve"] == 420
    assert [
        api.post("/api/submissions/1/approve").status_code for api in (first, auditor, second, second)
    ] == [403, 403, 200, 409]
    lifting = first.post("/api/plans/p/approval", params={"required": False, "reason": "減員"})
    assert (
        second.post(f"/api/submissions/{lifting.json()['submission']}/return?reason=no").json()["status"]
        == "returned"
    )

    assert auditor.post("/api/plans/p/verify", json=checkpoint).json()["since"][0]["restated_years"] == [
        2018,
        2019,
    ]
    assert auditor.get("/api/plans/p/assurance").json()["years"][1]["restated_after_sign_off"]
    with ZipFile(BytesIO(auditor.post("/api/plans/p/pack?fy=2018", json=checkpoint).content)) as pack:
        assert json.loads(pack.read("changes.json"))["since"][0]["added"] == 1


def test_checking_a_checkpoint_replays_the_plan_once(ledger, reader, monkeypatch):
    ledger.record(YEARS)
    browser, replays, real = reader(ledger), [], verification.check_history
    form = {"data": {"csrf": hidden(browser.get("/plans/p/verify"), "csrf")}}
    monkeypatch.setattr(verification, "check_history", lambda *given: replays.append(1) or real(*given))
    page = browser.post(
        "/plans/p/verify", files={"file": ("a.json", json.dumps(to_json(ledger.checkpoint())))}, **form
    )
    assert ("その後に追加された記録はありません" in main(page), replays) == (True, [1])
    assert "チェックポイントではない" in main(
        browser.post("/plans/p/verify", files={"file": ("a.json", "x")}, **form)
    )


def test_a_document_is_attached_and_erased_from_its_events_page(ledger, reader):
    ledger.record(YEARS)
    browser = reader(ledger)
    form = {"csrf": hidden(browser.get("/plans/p/events/2"), "csrf"), "title": "<b>報告書"}
    empty = browser.post("/plans/p/events/2/evidence", data=form, files={"file": ("a.pdf", b"")})
    assert (empty.status_code, hidden(empty, "title")) == (422, "&lt;b&gt;報告書")
    assert "証憑を添付しました" in main(
        browser.post("/plans/p/events/2/evidence", data=form, files={"file": ("a.pdf", bytes(9 * 2**20))})
    )
    ledger.record([LATE_CORRECTION])
    assert len(browser.get(link(browser.get("/plans/p/events/6"), "a.pdf (9.0 MB)")).content) == 9 * 2**20
    address = link(browser.get("/plans/p/events/5"), "ファイルを削除する")
    assert "#7で削除済み" in main(browser.post(address, data=form | {"reason": "個人情報"}))
    for seq in (5, 7):
        assert browser.get(f"/plans/p/events/{seq}/correct").status_code == 404


@pytest.mark.parametrize(
    ("type", "typed", "seen"),
    [
        ("report_filing", {"fiscal_year": "令和元年度", "date": "R2.7.28"}, "2020年7月28日"),
        (
            "shortfall_payment",
            {"fiscal_year": "2019", "date": "2020/9/1", "amount": "1万円"},
            "連番5まで記録しました",
        ),
    ],
)
def test_filings_and_payments_have_forms(ledger, reader, type, typed, seen):
    ledger.record(YEARS)
    browser, address = reader(ledger), f"/plans/p/record/{type}"
    typed = typed | {"csrf": hidden(browser.get(address), "csrf")}
    assert "この内容で記録する" in main(browser.post(address, data=typed))
    assert seen in main(browser.post(address, data=typed | {"action": "confirm", "expect": "{}"}))
    assert browser.get("/plans/p/events/5/correct").status_code == 200
