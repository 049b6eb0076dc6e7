"""Rates that an administrator adds, and the record of access."""

import json
from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest
from sqlalchemy.exc import DBAPIError

from ledger.rules import law
from nenkin import Ledger, NenkinError
from tests.support.histories import finding_codes, plain_opening, raw_sql, recalculation, refusal
from tests.support.serving import PASSWORD, hidden, sign_in

# No 下限予定利率 ships for the April–March year of this base date.
YEAR = next(y for y in range(2022, 2100) if not law.shipped().find("floor_rate", date(y, 4, 1)))


def recalculated(rate, plan="p"):
    figures = {"actuarial_liability": 1000, "deterioration_risk": 0, "interest_rate": rate}
    return [plain_opening(YEAR + 1, 1000, plan=plan), recalculation(YEAR + 1, plan=plan, **figures)]


@pytest.fixture
def as_user(stored, serve, connect):
    base = serve(stored)

    def admit(name, role, plans=None):
        stored.users.add(name, PASSWORD, role, plans)
        browser = connect(base)
        sign_in(browser, name)
        return browser

    return admit


def post(browser, **fields):
    form = {
        "csrf": hidden(browser.get("/rates"), "csrf"),
        "name": "floor_rate",
        "year": YEAR,
        "source": "<告示>",
    }
    return browser.post("/rates", data=form | fields, follow_redirects=True)


def test_a_rate_added_in_the_web_app_holds_for_every_way_in_and_is_sealed(stored, db, as_user, nenkin):
    browser = as_user("keiri", "administrator")
    stored.record(recalculated("0.1%", "before"))
    page = post(browser, value="０．２％")
    assert (page.status_code, "is now 0.2%" in page.text, "&lt;告示&gt;" in page.text) == (200, True, True)
    [added] = stored.yearly_rates().history
    assert (added.added_by, added.value, added.source) == ("keiri", "0.002", "<告示>")

    assert "規則43条" in str(refusal(stored, *recalculated("0.1%")))
    Path("low.json").write_text(json.dumps(recalculated("0.1%")))
    assert "規則43条" in nenkin("--db", db, "record", "low.json").err
    stored.record(recalculated("0.2%"))

    assert post(browser, action="withdraw", source="誤り").status_code == 200
    assert "parameter_supplied" in finding_codes(stored)
    assert "floor_rate_unknown" in [finding.code for finding in stored.show("before").findings]
    assert stored.record(recalculated("0.1%", "after")).added == 2
    assert stored.verify().ok


def test_only_an_administrator_of_all_plans_adds_a_rate(stored, as_user):
    for name, role, plans in (("one", "administrator", ["p"]), ("kansa", "auditor", None)):
        browser = as_user(name, role, plans)
        assert 'action="/rates"' not in browser.get("/rates").text
        assert post(browser, value="0.2%").status_code == 403
    stated = {"name": "floor_rate", "fy": YEAR, "value": "0.2%", "source": "告示"}
    as_user("all", "administrator")
    for name, status in (("one", 403), ("kansa", 403), ("all", 200)):
        bearer = {"Authorization": f"Bearer {stored.users.issue_token(name)}"}
        assert browser.post("/api/rates", params=stated, headers=bearer).status_code == status
    assert [rate["added_by"] for rate in browser.get("/api/rates").json()["history"]] == ["all"]


@pytest.mark.parametrize(
    ("name", "year", "value", "source", "code"),
    [
        ("floor_rate", YEAR, "0.05", "x", "out_of_range"),
        ("floor_rate", YEAR, "11%", "x", "out_of_range"),
        ("floor_rate", 2090, "1%", "x", "out_of_range"),
        ("floor_rate", 2016, "1%", "x", "rate_ships"),
        ("floor_rate", YEAR, "1%", " ", "missing_field"),
        ("allowance_years", YEAR, "1%", "x", "unknown_choice"),
    ],
)
def test_a_doubtful_rate_is_not_added(ledger, name, year, value, source, code):
    with pytest.raises(NenkinError) as caught:
        ledger.add_rate(name, year, value, source=source)
    assert (caught.value.code, ledger.yearly_rates().history) == (code, ())


def test_a_rate_is_added_once_and_replaced_only_on_purpose(nenkin):
    def add(value, *more):
        return nenkin("rate", "add", "下限予定利率", YEAR, value, "--source", "告示", *more)

    assert (add("-0.1%").status, add("△0.1%").status) == (0, 0)
    assert "already" in add("0.1%").err
    assert add("0.1%", "--replace").status == 0
    assert "0.1% (added)" in nenkin("rate", "list").out
    Path("own.yaml").write_text(f"- {{name: floor_rate, fiscal_year: {YEAR}, value: 0.4%, source: x}}")
    with Ledger() as plain, Ledger(rates="own.yaml") as own:
        assert [rate.value for rate in plain.yearly_rates().history] == ["0.001", "-0.001"]
        values = [each.statutes().find("floor_rate", date(YEAR, 4, 1)).value for each in (plain, own)]
    assert list(map(Decimal, values)) == [Decimal("0.001"), Decimal("0.004")]


def test_the_record_has_sign_ins_grants_and_changes_of_role(stored, db, as_user, nenkin):
    browser, users = as_user("keiri", "administrator", ["p"]), stored.users
    sign_in(browser, "keiri", "wrong")
    sign_in(browser, "a password in the wrong field")
    users.grant("keiri", ["p", "q"])
    users.grant("keiri", ["q"])
    users.revoke("keiri", ["p"])
    assert nenkin("--db", db, "user", "role", "keiri", "auditor").status == 0
    assert browser.get("/upload").status_code == 403
    browser.post("/sign-out", data={"csrf": hidden(browser.get("/"), "csrf")})
    users.grant("keiri", None)
    users.remove("keiri")
    assert [(e.action, e.name, e.role, e.all_plans or e.plans) for e in reversed(users.log())] == [
        ("user_added", "keiri", "administrator", ("p",)),
        ("signed_in", "keiri", None, ()),
        ("sign_in_failed", "keiri", None, ()),
        ("sign_in_failed", None, None, ()),
        ("granted", "keiri", None, ("q",)),
        ("revoked", "keiri", None, ("p",)),
        ("role_changed", "keiri", "auditor", ()),
        ("signed_out", "keiri", None, ()),
        ("granted", "keiri", None, True),
        ("user_removed", "keiri", None, ()),
    ]
    assert (users.log()[0].done_by, users.log()[-2].address) == ("tester", "127.0.0.1")
    assert users.log("keiri", before=users.log()[1].id, limit=2) == users.log()[2:4]
    assert "役割を監査人に変更" in nenkin("--db", db, "--lang", "ja", "user", "log").out
    with pytest.raises(DBAPIError, match="append-only"), raw_sql(db) as sql:
        sql.exec_driver_sql("DELETE FROM access_record")


def test_only_an_auditor_of_all_plans_reads_the_record(as_user):
    for name, role, plans, status in (
        ("a", "administrator", None, 403),
        ("b", "auditor", ["p"], 403),
        ("c", "auditor", None, 200),
    ):
        browser = as_user(name, role, plans)
        assert (browser.get("/access").status_code, browser.get("/api/access").status_code) == (
            status,
            status,
        )
        assert ('href="/access"' in browser.get("/").text) == (status == 200)
    assert "Added as auditor, with p" in browser.get("/access?name=b").text
    assert [each["name"] for each in browser.get("/api/access?limit=3").json()["access"]] == ["c", "c", "b"]
