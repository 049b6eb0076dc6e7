"""A valuation from member data, on its page and through the API."""

import json
import logging
import re
import tempfile
from hashlib import sha256
from html import unescape
from pathlib import Path

import pytest

from nenkin import Source
from nenkin.valuation import value
from nenkin.views.events import stated_rows
from nenkin.views.serialise import to_json
from tests.support.serving import PASSWORD, hidden, sign_in
from tests.web.reading import main

EXAMPLE = Path(__file__).parents[2] / "examples" / "valuation"
TABLES = ("invented-mortality.csv", "benefit-rates.csv", "assumptions.csv")
PAGE, API = "/plans/p/valuation", "/api/plans/p/valuation"


def parts(**more):
    names = {"census": ["census.csv"], "basis": ["basis.yaml"], "tables": TABLES} | more
    return [
        (part, each if isinstance(each, tuple) else (each, (EXAMPLE / each).read_bytes()))
        for part, files in names.items()
        for each in files
    ]


@pytest.fixture(scope="module")
def example():
    return value(EXAMPLE / "census.csv", EXAMPLE / "basis.yaml")


@pytest.fixture
def books(ledger):
    ledger.record([{"plan": "p", "type": "opening", "date": "2025-03-31", "name": "見本", "standard": "old"}])
    return ledger


@pytest.fixture
def send(books, reader):
    browser = reader(books)
    csrf = hidden(browser.get(PAGE), "csrf")

    def post(files=None, **typed):
        return browser.post(PAGE, data={"csrf": csrf} | typed, files=files or parts())

    post.browser = browser
    return post


@pytest.fixture
def program(books, serve, connect):
    return connect(serve(books, token="t"), Authorization="Bearer t")


def test_the_api_answers_as_the_package_does(program, example):
    answer = program.post(
        f"{API}?cash_flows=true",
        files=parts(previous=["census-2025.csv"]),
        data={"member": "A002", "vary": ["mortality=-10%"], "reported.数理債務": "1,000千円"},
    ).json()
    expected = example.summary(
        member="A002",
        cash_flows=True,
        variations=example.variations([("mortality", "-10%")]),
        gains=example.gains(example.year_before(EXAMPLE / "census-2025.csv")),
    )
    liability = example.figures["actuarial_liability"]
    assert answer.pop("against_report") == [
        {
            "name": "actuarial_liability",
            "computed": liability,
            "recorded": 10**6,
            "difference": liability - 10**6,
        }
    ]
    assert answer | {"against_report": []} == to_json(expected)
    assert program.post(f"{API}/members", files=parts()).content == example.members_csv()


def test_the_api_goes_from_a_census_to_the_books_and_compares_with_them(program, example):
    assert program.post(f"{API}?compare=true", files=parts()).status_code == 404
    (event,) = program.post(f"{API}/closing", files=parts()).json()
    event["minimum_funding"] += 7
    assert program.post("/api/events", json=[event]).status_code == 200
    differences = program.post(f"{API}?compare=true", files=parts()).json()["reconciliation"]["differences"]
    assert {each["name"]: each["difference"] for each in differences if float(each["difference"])} == {
        "minimum_funding": -7
    }


@pytest.mark.parametrize(
    ("files", "data", "error"),
    [
        (parts(census=[]), {}, "no_file"),
        (parts(basis=["basis.yaml"] * 2), {}, "unknown_parameter"),
        (parts(previus=["census-2025.csv"]), {}, "unknown_parameter"),
        (parts(member=["census.csv"]), {}, "unknown_parameter"),
        (parts(), {"previous": "census-2025.csv"}, "no_file"),
        (parts(), {"net_cash_flow": "5"}, "no_file"),
        (parts(), {"vary": "mortality"}, "options_do_not_fit"),
        (parts(), {"reported.数理債": "5"}, "refused"),
        (None, {"census": "x"}, "bad_request"),
    ],
)
def test_the_api_passes_nothing_over(program, files, data, error):
    assert program.post(API, files=files, data=data).json()["error"] == error


def test_an_uploaded_basis_cannot_name_a_file_of_the_server(program):
    basis = json.dumps({"date": "2026-03-31", "mortality": str(EXAMPLE / TABLES[0])}).encode()
    answer = program.post(API, files=parts(basis=[("basis.json", basis)], tables=[])).json()
    assert [problem["code"] for problem in answer["problems"]] == ["table_not_given"]


def test_files_past_the_limit_are_sent_to_the_command(program, monkeypatch):
    monkeypatch.setattr("nenkin.web.guards.MAX_VALUATION_BYTES", 1000)
    answer = program.post(API, files=parts())
    assert (answer.status_code, "nenkin value" in answer.json()["message"]) == (413, True)


def test_member_data_reaches_no_file_log_or_ledger(books, send, monkeypatch, caplog):
    """The census is past the size at which the web framework would spool it."""
    spooled, before = [], books.export("p", "audit")
    monkeypatch.setattr(tempfile.SpooledTemporaryFile, "rollover", lambda file: spooled.append(file))
    caplog.set_level(logging.INFO)
    lines = "".join(f"SECRET{n},第1年金,男,70,受給者,500000,5,{'x' * 500}\n" for n in range(2500))
    census = f"加入者番号,給付区分,性別,年齢,区分,年金額,残存保証期間,備考\n{lines}".encode()
    assert len(census) > 2**20
    valued = send(parts(census=[("c.csv", census)]))
    refused = send(parts(census=[("c.csv", census + "SECRET1,第1年金,男,70,受給者,1,5,\n".encode())]))
    assert (valued.status_code, refused.status_code) == (200, 422)
    assert "SECRET" not in valued.text + caplog.text
    assert (spooled, books.export("p", "audit")) == ([], before)


def test_the_page_leads_with_the_outcome_and_the_gap_to_the_report(send, example):
    liability = example.figures["actuarial_liability"]
    page = send(sensitivity="yes", **{"reported.actuarial_liability": f"{round(liability / 1.02):,}"})
    said = main(page)
    assert f"数理債務は{liability:,}円" in said
    assert "報告書に対する計算値の差は、数理債務が+2%です。" in said
    assert "標準掛金を算定し直した場合" in said
    assert page.text.count("<figure>") == 2
    assert re.findall(r"[a-z]+_[a-z_]+|\bseq\b", said) == []


def test_a_refusal_names_the_cell_and_keeps_what_was_typed(send):
    census = (EXAMPLE / "census.csv").read_text(encoding="utf-8").replace("1967-05-20", "<b>")
    page = send(parts(census=[("名簿.csv", census.encode())]), **{"reported.members": "31"})
    assert page.status_code == 422
    assert "名簿.csv セルD4" in main(page)
    assert "「&lt;b&gt;」" in page.text
    assert 'name="reported.members" value="31"' in page.text


@pytest.mark.parametrize(
    "text",
    ["別紙のとおり", "[1]", '{"mortality": 5}', '{"mortality": {"sha256": "x"}, "luck": 1}', "[" * 5000],
)
def test_any_other_text_in_a_recorded_basis_is_shown_as_written(text):
    assert next(stated_rows({"valuation_basis": text}))[1] == text


def test_an_expired_form_is_not_valued(send):
    page = send(csrf="stale")
    assert (page.status_code, "数理債務は" in page.text) == (403, False)


def test_an_auditor_can_value_and_is_offered_nothing_to_record(books, serve, connect, example):
    books.users.add("auditor", PASSWORD, "auditor", ["p"])
    browser = connect(serve(books))
    sign_in(browser, "auditor")
    page = browser.post(PAGE, data={"csrf": hidden(browser.get(PAGE), "csrf")}, files=parts())
    assert f"{example.figures['minimum_funding']:,} yen" in unescape(page.text)
    assert "/record/" not in page.text


def test_from_the_files_to_a_recorded_closing_in_a_browser(books, serve, page, example):
    def choose():
        page.get_by_label("加入者データ 必須").set_input_files(EXAMPLE / "census.csv")
        page.get_by_label("評価の前提 必須").set_input_files(EXAMPLE / "basis.yaml")
        page.get_by_label("死亡率などの表").set_input_files([EXAMPLE / name for name in TABLES])

    page.goto(f"{(base := serve(books, token='t'))}/?token=t")
    page.goto(f"{base}/plans/p")
    page.get_by_role("link", name="検算", exact=True).click()
    with page.expect_download() as blank:
        page.get_by_role("link", name="加入者データの入力用ブック").click()
    assert Source.of(blank.value.path()).data.startswith(b"PK")
    choose()
    with page.expect_download() as members:
        page.get_by_role("button", name="個人別の結果を保存").click()
    assert Path(members.value.path()).read_bytes() == example.members_csv(language="ja")
    page.get_by_role("button", name="計算する").click()
    page.get_by_label("純資産額（円）").fill("2億7,000万円")
    page.get_by_role("button", name="決算の内容を確認する").click()
    assert books.log("p").seq == 1
    assert "_" not in page.locator(".entered").inner_text()
    page.get_by_role("button", name="この内容で記録する").click()
    page.wait_for_url("**recorded=*")

    figures, event = books.show("p").figures, books.log("p").event(2).event
    assert figures["net_assets"] == 270_000_000
    assert figures["actuarial_liability"] == example.figures["actuarial_liability"]
    assert event["census_sha256"] == sha256((EXAMPLE / "census.csv").read_bytes()).hexdigest()
    assert "A001" not in json.dumps(event)

    page.goto(f"{base}/plans/p/events/2")
    stated = " ".join(page.locator(".stated").inner_text().split())
    assert "評価の前提／給付区分／2／給付の算定方法 キャッシュバランス" in stated
    assert "評価の前提／給付区分／1／一時金選択率 40%" in stated

    page.goto(base + PAGE)
    choose()
    page.get_by_role("button", name="計算する").click()
    assert (
        "帳簿に対する計算値の差は、数理債務が0%、最低積立基準額が0%です。"
        in page.get_by_role("status").inner_text()
    )
    page.get_by_role("button", name="再計算の入力画面を開く").click()
    assert page.locator("[name=base_date]").input_value() == "2026-03-31"
