"""What an auditor asks of a year: which document supports its closing, who approved it, and has it moved?"""

from nenkin import Source
from tests.assurance.histories import LATE_CORRECTION, REPORT, YEARS, sign_off, two_administrators
from tests.support.histories import closing, correcting, event
from tests.support.serving import sign_in
from tests.web.reading import link, main


def test_each_year_names_its_documents_and_both_people(ledger, serve, connect):
    ledger.record(YEARS, user="unyo")
    ledger.attach("p", REPORT, seq=2)
    mistaken = ledger.attach("p", REPORT, seq=4).plans[0].seq
    ledger.record([event("void", "2020-08-01", voids=mistaken, reason="別の年度のもの")])
    first, second = two_administrators(ledger)
    second.approve(first.record([LATE_CORRECTION], evidence=Source("残高証明書.pdf", b"680")).submission)
    ledger.record([correcting(4, closing(2020, 510))], user="unyo")

    found = ledger.assurance("p")
    assert [(year.recorded_by, year.approved_by, year.documents) for year in found.years] == [
        ("unyo", None, ()), ("first", "second", (5, 10)), ("unyo", None, ())
    ]  # fmt: skip
    browser = connect(serve(ledger), **{"Accept-Language": "ja"})
    sign_in(browser, "first")
    page = browser.get("/plans/p/assurance")
    assert "2019 unyo（承認なし） なし" in main(page)
    assert "2018 first（承認 second） 2件" in main(page)
    assert "#9 決算 2019年3月31日 残高証明書.pdf" in main(page)
    opened = main(browser.get(link(page, "2件")))
    assert (REPORT.name in opened, "残高証明書.pdf" in opened) == (True, True)


def test_a_sign_off_shows_its_opinion_and_the_figures_that_it_sealed(ledger, reader):
    ledger.record(YEARS)
    head = ledger.log("p").head_hash
    ledger.record([sign_off(2018, "inspector", note="適正と認める")])
    ledger.record([LATE_CORRECTION])
    browser = reader(ledger)
    assert "確認者「適正と認める」" in main(browser.get("/plans/p/assurance"))
    sealed = main(browser.get("/plans/p/events/5")).partition("確認した時点の2018年度の数値")[2]
    assert all(words in sealed for words in ("純資産額 650", "当年度剰余金 50", "訂正あり", head))
    assert "訂正あり" in main(browser.get("/plans/p/verify"))


def test_a_years_payments_are_added_up(ledger, reader):
    paid = [event("shortfall_payment", f"2020-0{n}-01", fiscal_year=2018, amount=n) for n in (3, 4)]
    ledger.record([*YEARS, *paid])
    assert [year.shortfall_paid for year in ledger.assurance("p").years] == [None, 7, None]
    assert "特例掛金の拠出額（円）" in main(reader(ledger).get("/plans/p/assurance"))


def test_an_old_closing_leads_to_its_own_years_difference(ledger, reader):
    ledger.record([*YEARS, closing(2021, 500), closing(2022, 500)])
    ledger.record([LATE_CORRECTION])
    browser = reader(ledger)
    assert "当年度剰余金 50 80 30" in main(
        browser.get(link(browser.get("/plans/p/events/7"), "2018年度の差分"))
    )


def test_an_approver_sees_the_figures_that_a_sign_off_will_seal(ledger, serve, connect):
    ledger.record(YEARS)
    first, _ = two_administrators(ledger)
    browser = connect(serve(ledger), **{"Accept-Language": "ja"})
    sign_in(browser, "second")
    alone, with_a_correction = (
        main(browser.get(f"/submissions/{first.record([*events, sign_off(2018)]).submission}"))
        for events in ([], [LATE_CORRECTION])
    )
    assert "純資産額 650" in alone.partition("確認する決算の数値")[2]
    assert "確認する決算の数値" not in with_a_correction
