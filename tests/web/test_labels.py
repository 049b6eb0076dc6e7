"""No figure stands under a name that is not its own."""

import re
from html import unescape

import pytest

from nenkin.cli.demo import demo_ledger
from tests.support.histories import appropriation, closing, opening
from tests.web.reading import main


def test_an_opening_does_not_claim_that_its_year_had_no_surplus(ledger, reader):
    ledger.record([opening(), closing(2019, 650)])
    browser = reader(ledger)
    assert "当年度剰余金 不明" in main(browser.get("/plans/p?as_of=FY2017"))
    assert "2017 0 0 不明 2018 0 0 50 2017年度は開始残高" in main(browser.get("/plans/p/history"))
    for year in (2017, 2018):
        assert "2017年度は開始残高" in main(browser.get(f"/plans/p/statements?as_of=FY{year}"))


def test_the_running_surplus_is_told_from_the_result_of_the_year(ledger, reader):
    ledger.record([opening(), closing(2019, 650), appropriation(2019)])
    browser = reader(ledger)
    for page in ("/plans/p", "/plans/p/export/html"):
        assert "決算時 剰余金処分後 純資産額 650 650 責任準備金 600 600 当年度剰余金 50 0" in main(
            browser.get(page)
        )
    assert "剰余金処分後" not in main(browser.get("/plans/p?as_of=FY2018"))
    assert "2018年度の剰余金処分後の残高です" in browser.get("/plans/p/export/csv").text


def test_pictures_name_a_net_liability_and_smoothed_assets(ledger, reader):
    terms = {"asset_valuation": "smoothed", "smoothing_method": "moving_average", "smoothing_years": 3}
    start = opening(actuarial_assets=410, exceptional_contribution_pv=30, smoothing_corridor="15%", **terms)
    ledger.record([start, closing(2019, 650, actuarial_assets=620, exceptional_contribution_pv=20)])
    browser = reader(ledger)
    overview, years = main(browser.get("/plans/p")), main(browser.get("/plans/p/history"))
    assert "数理債務－特例掛金収入現価 380" in overview
    assert "積立金（数理上資産額） 620" in overview
    assert "数理上資産額・責任準備金と財政均衡の範囲" in years
    assert "非継続基準の積立比率（不明）" in years


def test_a_box_diagram_whose_sides_differ_says_why(ledger, reader):
    ledger.record([opening(), closing(2019, 520, actuarial_assets=500), appropriation(2019)])
    browser = reader(ledger)
    assert "左右は一致しません" in main(browser.get("/plans/p"))
    assert "左右は一致しません" not in main(browser.get("/plans/p?as_of=FY2018"))


def test_an_event_shows_its_ratios_whole_and_its_unit_as_that_of_the_source(ledger, reader):
    ledger.record([opening(unit="千円", prior_discontinuance_ratios=["0.975"])])
    said = main(reader(ledger).get("/plans/p/events/1"))
    assert "入力時の単位（この表の金額は円） 千円" in said
    assert "0.975" in said


def opened(browser, address):
    """The amount of the line that a figure's link marks."""
    sheet = browser.get(unescape(address)).text
    return re.search(r'id="chosen".*?class="number">(.*?)<', sheet, re.DOTALL)[1]


def test_contributions_open_the_worksheet_of_the_amount_shown(reader):
    with demo_ledger() as ledger:
        browser = reader(ledger)
        page = browser.get("/plans/demo/contributions?as_of=2019-06-01").text
        links = re.findall(r'href="([^"]*figure=[^"]*)">([^<]*)', page)
        assert len(links) >= 5
        for address, shown in links:
            assert opened(browser, address) == shown


@pytest.mark.parametrize(
    "when", ["FY2015", "FY2020", "FY2023", "2025-01-01&known_at=30", "2026-01-01&known_at=30"]
)
def test_every_account_of_the_statements_opens_the_line_that_gives_it(reader, when):
    with demo_ledger() as ledger:
        browser = reader(ledger)
        page = browser.get(f"/plans/demo/statements?as_of={when}").text
        tables = "".join(re.findall(r'class="table statement".*?</table>', page, re.DOTALL))
        accounts = re.sub(r'<tr class="total">.*?</tr>', "", tables, flags=re.DOTALL)
        assert set(re.findall(r'<td class="number">([^<]+)', accounts)) <= {"0"}
        assert accounts.count("href=") >= 10
        for row in accounts.split("</tr>"):
            # These accounts show a worksheet's negative line as a positive amount.
            sign = "△" if re.search("減少額|当年度不足金", row) else ""
            for address, shown in re.findall(r'href="([^"]*)">([^<]*)', row):
                assert opened(browser, address) == sign + shown, address
