"""The list of plans and the page of what is due, over a book of two pages. Each figure is worked in the fixture."""

import csv
import re
import shutil
from datetime import UTC, datetime
from html import unescape
from io import BytesIO, StringIO

import openpyxl
import pytest
from playwright.sync_api import expect

from nenkin import Ledger
from tests.portfolio.test_portfolio import TERMS, year
from tests.support.histories import ROOT, appropriation, correcting, plain_opening, recalculation
from tests.support.serving import PASSWORD
from tests.web.reading import link, main, words
from tests.web.test_browser import MARKUP, follow, press

PLANS = [f"p{n:02}" for n in range(54)]
LATE = ["p03", "p51", "p52"]


def today():
    return datetime(2020, 12, 1, tzinfo=UTC)


@pytest.fixture(scope="module")
def recorded(tmp_path_factory):
    """Every liability is 1,000. In FY2019 plan n has 1,000 + n, but for p50, which fails and recalculates,
    p53, whose 1,053 is corrected to 1,060, and the three that never close.
    """
    path = tmp_path_factory.mktemp("book") / "book.db"
    with Ledger(path, clock=today) as ledger:
        names = {plan: f"第{100 + n}基金" for n, plan in enumerate(PLANS)} | {"p01": MARKUP}
        ledger.record([plain_opening(2019, 1000, plan=p, name=name, **TERMS) for p, name in names.items()])
        assets = {plan: 1000 + n for n, plan in enumerate(PLANS) if plan not in LATE} | {"p50": 800}
        special = {"method": "level", "years": 5, "start": "2021-04-01"}
        ledger.record(
            [
                *(year(plan, 2020, amount, 700) for plan, amount in assets.items()),
                *(appropriation(2020, plan=plan) for plan in assets),
                recalculation(
                    2020,
                    plan="p50",
                    actuarial_liability=1000,
                    deterioration_risk=0,
                    special_contribution=special,
                ),
            ]
        )
        ledger.record([correcting(2, year("p53", 2020, 1060, 700))])
    return path


@pytest.fixture
def book(recorded, tmp_path):
    with Ledger(shutil.copy(recorded, tmp_path), clock=today) as ledger:
        yield ledger


def listed(response):
    return re.findall(r'<td class="id"><a [^>]*>(\w+)<', response.text)


def count(response, name):
    """The address behind a counted filter, and its count."""
    address, n = re.search(rf'(?:href="([^"]*)"[^>]*|<span)>(?:✓ )?{name} <b>(\d+)<', response.text).groups()
    return address and unescape(address), int(n)


def row(response, plan):
    cells = re.search(rf"<tr>(?:(?!<tr).)*?>{plan}</a>.*?</tr>", response.text, re.DOTALL)[0]
    return [words(cell) for cell in re.findall(r"<td.*?</td>", cells, re.DOTALL)]


def test_what_is_due_is_of_the_whole_book_on_every_page(book, reader):
    browser = reader(book)
    first = browser.get("/")
    second = browser.get(link(first, "次のページ"))
    assert (listed(first), listed(second)) == (PLANS[:50], PLANS[50:])
    for page in (first, second, browser.get("/?search=p00")):
        assert "期限を過ぎた対応事項が、全制度で3件あります" in main(page)
        assert all(f"第1{plan[1:]}基金" in main(page).partition("対応事項（全制度）")[2] for plan in LATE)
    assert link(first, "決算を記録する").startswith("/plans/p03/record/closing")
    assert "このページの50制度のみ" in main(browser.get("/?as_of=2020-11-30"))
    assert "第150基金" in main(browser.get("/?after=p49"))


def test_each_count_is_the_length_of_the_list_behind_it(book, reader):
    browser = reader(book)
    home = browser.get("/")
    for name, plans in {
        "基準に抵触": ["p50"],
        "期限超過": LATE,
        "決算が未記録": LATE,
        "訂正あり": ["p53"],
    }.items():
        address, n = count(home, name)
        assert (listed(browser.get(address)), n) == (plans, len(plans)), name
    assert count(home, "承認待ち") == (None, 0)
    late = browser.get(count(home, "期限超過")[0])
    assert (count(late, "基準に抵触"), count(late, "決算が未記録")[1]) == ((None, 0), 3)
    assert listed(browser.get(count(late, "期限超過")[0])) == PLANS[:50]


def test_a_row_keeps_the_closing_apart_from_the_recalculation(book, reader):
    browser = reader(book)
    for query in ("search=第１５０", "search=p50&as_of=FY2019", "search=p50&as_of=2020-11-30"):
        cells = [cell for cell in row(browser.get(f"/?{query}"), "p50") if cell != "△200"]
        *closed, recalculated = cells[3:8]
        assert closed == ["800", "1,000", "0.80", "1.14"], query
        assert int(recalculated) == pytest.approx(800, abs=5)


def test_a_year_is_sorted_totalled_and_downloaded_as_chosen(book, reader):
    browser = reader(book)
    chosen = browser.get("/?as_of=FY2019&search=第15")
    down = browser.get(link(chosen, "純資産額"))
    assert listed(down) == ["p53", "p50", "p51", "p52"]
    assert listed(browser.get(link(down, "純資産額"))) == ["p50", "p53", "p51", "p52"]
    assert "純資産額 1,860 2" in main(down)
    rows = list(csv.DictReader(StringIO(browser.get(link(down, "CSV")).content.decode("utf-8-sig"))))
    assert [(each["制度"], each["決算時の純資産額（円）"]) for each in rows] == [
        ("p53", "1060"),
        ("p50", "800"),
        ("p51", ""),
        ("p52", ""),
    ]
    sheet = openpyxl.load_workbook(BytesIO(browser.get(link(browser.get("/"), "Excel")).content)).active
    assert [cell.value for cell in sheet["A"][1:]] == PLANS
    assert browser.get("/export/csv?as_of=2020-11-30").status_code == 400
    assert "純資産額 2 0" not in main(browser.get("/?as_of=FY2018")) and "純資産額 54,000 54" in main(
        browser.get("/?as_of=FY2018")
    )


@pytest.mark.parametrize("query", ["", "&as_of=FY2019"])
def test_a_restated_plan_leads_to_the_difference(book, reader, query):
    browser = reader(book)
    assert "純資産額 1,053 1,060 7" in main(
        browser.get(link(browser.get(f"/?search=p53{query}"), "訂正あり"))
    )


def test_a_year_that_an_erratum_moved_leads_to_the_sealed_value(ledger, reader):
    ledger.restore(ROOT / "tests/release/errata/e1.audit.jsonl")
    browser = reader(ledger)
    history = browser.get(link(browser.get("/"), "訂正あり"))
    assert "記録時1,450,000,000円" in main(browser.get(link(history, "訂正あり（計算方法）")))


@pytest.mark.parametrize(
    "query",
    ["/?sort=x", "/?filters=late", "/?offset=-1", "/?offset=x", "/due?code=x", "/due?until=x", "/export/pdf"],
)
def test_a_wrong_address_is_explained(ledger, reader, query):
    ledger.record([plain_opening(2019, 1000)])
    answer = reader(ledger).get(query)
    assert (answer.status_code, "表示できません" in answer.text) == (400, True)


def test_an_empty_ledger_has_both_pages(ledger, reader):
    assert [reader(ledger).get(path).status_code for path in ("/", "/due")] == [200, 200]


def test_a_trustee_narrows_both_lists_in_a_browser(page, serve, book):
    page.goto(f"{serve(book, token='t')}/?token=t")
    assert page.locator("#injected, img").count() == 0
    page.get_by_text("年度を選ぶ").click()
    follow(page, "2019年度")
    page.get_by_label("名称・識別名").fill("第１５")
    press(page, "絞り込む")
    follow(page, "決算が未記録 2")
    expect(page.locator(".book td.id")).to_have_text(["p51", "p52"])

    follow(page, "対応事項")
    follow(page, "期限超過 3")
    expect(page.locator(".duties tbody td:nth-child(2)")).to_have_text(["2020年7月31日"] * 3)
    follow(page, f"すべて {book.deadlines().matching}")
    page.get_by_label("種類").select_option(label="決算（54件）")
    page.get_by_label("期限").select_option(label="2021年6月30日まで")
    press(page, "絞り込む")
    expect(page.locator(".duties tbody tr")).to_have_count(3)
    with page.expect_download() as download:
        page.get_by_role("link", name="CSV").click()
    assert [each[2] for each in csv.reader(download.value.path().open(encoding="utf-8-sig"))][1:] == LATE
    page.set_viewport_size({"width": 360, "height": 640})
    for name in ("対応事項", "制度一覧"):
        follow(page, name)
        assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_a_program_downloads_its_own_plans_and_no_others(book, serve, connect):
    book.users.add("own", PASSWORD, "auditor", ["p03", "p50"])
    program = connect(serve(book), Authorization=f"Bearer {book.users.issue_token('own')}")
    for path, column, plans in (
        ("portfolio/export/csv?fy=2019&sort=plan&descending=true", 0, ["p50", "p03"]),
        ("deadlines/export/csv?status=overdue", 2, ["p03"]),
    ):
        _, *rows = csv.reader(StringIO(program.get(f"/api/{path}").content.decode("utf-8-sig")))
        assert [each[column] for each in rows] == plans


def test_the_totals_lead_the_list_in_the_readers_unit(ledger, reader):
    ledger.record([plain_opening(2019, n * 1_400_000, plan=f"p{n}") for n in (1, 2)])
    ledger.record([year("p1", 2020, 1_600_000, 700)])
    browser = reader(ledger)
    assert "2件の合計 4,400,000" in main(browser.get("/"))
    said = main(browser.get("/?amounts=million&as_of=FY2019"))
    assert ("決算時（百万円）" in said, "2件の合計 2 （1制度分）" in said) == (True, True)


def test_each_of_two_years_of_one_name_opens(ledger, reader):
    ledger.record([plain_opening(2019, 1000, next_year_end="2019-09-30")])
    ledger.record(
        [year("p", 0, n, 900) | {"date": end} for n, end in ((1000, "2019-09-30"), (1222, "2020-09-30"))]
    )
    browser = reader(ledger)
    addresses = re.findall(r'<td class="id"><a href="([^"]*)"', browser.get("/?as_of=FY2019").text)
    opened = [browser.get(each) for each in addresses]
    assert [(each.status_code, "1,222" in main(each)) for each in opened] == [(200, True), (200, False)]
