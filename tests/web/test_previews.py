"""What a preview says first, what it asks before recording, and where its findings lead.

The histories are invented, in millions of yen. Each expected figure is worked in a comment.
"""

import json
import re
from html import unescape

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ledger.core.codes import registry
from ledger.core.round_amounts import in_short
from ledger.events.fiscal import STATED_TYPES
from nenkin.files.parsing.numbers import parse_yen
from nenkin.views import previews
from nenkin.web import answers
from tests.support.histories import (
    appropriation,
    closing,
    correcting,
    drawdown,
    event,
    opening,
    plain_opening,
    recalculation,
)
from tests.support.serving import PASSWORD, hidden, sign_in
from tests.web.reading import link, main
from tests.web.test_recording import confirm, preview

M = {"unit": "百万円"}
# In balance, with a 別途積立金 of 300: 1,300 − 1,000 − 300 = 0.
START = plain_opening(2018, 1000, **M) | {"net_assets": 1300, "separate_reserve": 300}
# 620 − 1,000 − 300 = −680.
BAD_YEAR = closing(2019, 620, 1000, None, **M)


def in_order(text, *parts):
    places = [text.index(part) for part in parts]
    return places == sorted(places)


@pytest.mark.parametrize(
    ("amount", "ja", "en"),
    [
        (680_000_000, "6.8億円", "680 million yen"),
        (107_114_999, "1億711万円", "107.11 million yen"),
        (60_000_000, "6,000万円", "60 million yen"),
        (99_995_000, "1億円", "100 million yen"),
        (-300_000_000, "△3億円", "-300 million yen"),
        (999_999, "999,999円", "999,999 yen"),
    ],
)
def test_an_amount_in_a_sentence(amount, ja, en):
    assert (in_short(amount).render("ja"), str(in_short(amount))) == (ja, en)


@given(st.integers(-(10**13), 10**13))
def test_a_short_amount_reads_back_to_within_half_a_man(amount):
    assert abs(parse_yen(in_short(amount).render("ja"), 1, signed=True)[0] - amount) <= 5000


SETTLED = [START, BAD_YEAR, appropriation(2019)]
TRANSFER = {"counterpart": "第二基金", "amount": 100, **M}
# fmt: off
SENTENCES = [
    ([START], "2018-03-31の純資産額13億円、責任準備金10億円から帳簿を始めます。"),
    ([START, BAD_YEAR], "2018年度は不足金が6.8億円で、継続基準と非継続基準はまだ判定できません。"),
    ([START, closing(2019, 1350, 1000, None, minimum_funding=1400, **M)], "2018年度は剰余金が5,000万円で、継続基準は満たし、非継続基準には抵触しています。"),
    # 950 is below the reserve of 1,000, and within the allowance of 150.
    ([START | {"allowance_method": "reserve", "allowance_reserve_rate": "15%"}, closing(2019, 950, 1000, None, minimum_funding=900, **M)], "2018年度は不足金が3.5億円で、継続基準の不足は許容範囲内にとどまり、非継続基準は満たしています。"),
    (SETTLED, "不足金6.8億円のうち3億円を別途積立金で補てんし、残る3.8億円を繰り越します。"),
    # 1,100 − 1,000 + 380 = 480, of which 380 was carried.
    ([*SETTLED, closing(2020, 1100, 1000, None, **M), appropriation(2020)], "剰余金4.8億円のうち3.8億円で繰越不足金を解消し、残る1億円を別途積立金に積み立てます。"),
    # At 0% a liability of 1,340 − 620 = 720 is twelve payments of 60.
    ([*SETTLED, recalculation(2019, actuarial_liability=1340, deterioration_risk=0, interest_rate="0%", floor_rate="0%", special_contribution={"method": "level", "years": 12, "start": "2020-03-01"}, **M)], "特別掛金 なし → 6,000万円、2020-03-01から12年"),
    ([START, drawdown("2018-05-01", 100, **M)], "別途積立金を1億円取り崩し、残高は2億円になります。"),
    ([START, event("reserve_top_up", "2018-05-01", amount=20, reason="r", **M)], "別途積立金を2,000万円積み増し、残高は3.2億円になります。"),
    ([START, event("contribution_change", "2018-05-01", admin_contribution={"amount": 5}, reason="r", **M)], "事務費掛金 500万円、2018-05-01から"),
    ([START, event("terms_change", "2018-05-01", shortfall_timing="next_year", reason="r")], "特例掛金の拠出時期 未入力 → 翌事業年度"),
    ([START, event("recalculation_waiver", "2018-05-01", trigger="headcount", reason="r")], "加入者数の大幅変動に伴う再計算は行わないこととします。"),
    ([START, event("plan_transfer", "2018-05-01", direction="in", kind="succession", **TRANSFER)], "権利義務の移転・承継により、第二基金から積立金1億円を受け入れます。"),
    ([START, event("plan_transfer", "2018-05-01", direction="out", kind="split", **TRANSFER)], "分割により、第二基金へ積立金1億円を移します。"),
    # A tenth of 1,500 − 1,300.
    ([START, event("employer_exit", "2018-05-01", employer="乙社", method="3", exit_share="10%", minimum_funding=1500, **M)], "乙社が2018-05-01に脱退し、一括拠出額は2,000万円です。"),
    ([START, event("termination", "2018-05-01", net_assets=1200, minimum_funding=1250, **M)], "2018-05-01に制度を終了し、不足する5,000万円を事業主が一括して拠出します。"),
    ([START, BAD_YEAR, event("void", "2019-05-01", voids=2, reason="r")], "2019-03-31の決算を取り消し、なかったものとして扱います。"),
    ([START, BAD_YEAR, event("sign_off", "2019-06-01", fiscal_year=2018, role="actuary", by="甲")], "2018年度の決算を、年金数理人（甲）が2019-06-01に確認したことを記録します。"),
    ([START, BAD_YEAR, event("report_filing", "2019-07-01", fiscal_year=2018)], "2018年度の報告書を2019-07-01に提出したことを記録します。"),
    ([START, BAD_YEAR, event("shortfall_payment", "2020-03-01", fiscal_year=2018, amount=30, **M)], "2018年度の積立不足に対する特例掛金3,000万円を、2020-03-01に拠出したことを記録します。"),
    ([START, event("lump_sum_payment", "2018-06-01", settles="2018-05-01", amount=30, **M)], "2018-05-01に生じた一括拠出の掛金3,000万円を、2018-06-01に拠出したことを記録します。"),
]
# fmt: on


@pytest.mark.parametrize(("events", "sentence"), SENTENCES)
def test_each_event_has_its_sentence(ledger, events, sentence):
    *earlier, last = [events[0] | {"payments_per_year": 1}, *events[1:]]
    if earlier:
        ledger.record(earlier)
    (outcome,) = ledger.record([last], dry_run=True).plans[0].outcomes
    assert outcome.message.render("ja") == sentence
    assert "{" not in str(outcome.message)


def test_no_type_of_event_lacks_a_sentence():
    assert {events[-1]["type"] for events, _ in SENTENCES} == set(STATED_TYPES)


def test_the_codes_that_previews_and_links_go_by_exist():
    named = {*previews._MISMATCH, *previews._FAILED, *answers._NEXT, *answers._INPUTS, *answers._TO_REVIEW}
    assert named - set(registry()) == set()


# The report has net assets of 620, and 350 was typed: 270 too few.
SLIP = closing(2019, 350, 1000, None, minimum_funding=900, **M) | {
    "reported.reserve": 1000,
    "reported.surplus": -680,
}


@pytest.fixture
def browser(ledger, reader):
    ledger.record([START])
    return reader(ledger)


def test_a_slip_comes_first_then_the_failed_tests_then_the_rest(browser):
    said = main(preview(browser, "/plans/p/record/closing", SLIP))
    assert in_order(
        said,
        "2018年度は不足金が9.5億円で",
        "報告書と2.7億円違います",
        "当年度剰余金・不足金 △680,000,000 △950,000,000 △270,000,000 ✕ 不一致",
        "責任準備金 1,000,000,000 1,000,000,000 0 ✓ 一致",
        "非継続基準に抵触しています。",
        "確認事項",
        "合わない数値を確かめました",
        "この内容で記録する",
    )


def test_the_command_previews_in_the_same_order(nenkin, tmp_path):
    for name, events in (("start", [START]), ("slip", [SLIP])):
        (tmp_path / f"{name}.json").write_text(json.dumps(events))
    nenkin("record", tmp_path / "start.json")
    said = nenkin("record", tmp_path / "slip.json", "--dry-run").out
    parts = "a deficit of 950 million", "270 million yen off", "-270,000,000", "tests that fail", "Findings"
    assert in_order(said, *parts, "The books at", "Dry run")


def test_the_button_needs_the_tick_and_a_program_of_release_1_does_not(ledger, browser):
    shown = preview(browser, "/plans/p/record/closing", SLIP)
    fields = {
        n: unescape(v) for n, v in re.findall(r'type="hidden" name="([^"]*)" value="([^"]*)"', shown.text)
    }
    button = (
        "/plans/p/record/closing"
        + re.search(r'formaction="([^"]*)" name="action" value="confirm"', shown.text)[1]
    )
    refused = browser.post(button, data=fields | {"action": "confirm"})
    assert (refused.status_code, ledger.log("p").seq) == (400, 1)
    assert "印を付けてください" in main(refused) and hidden(refused, "net_assets") == "350"
    assert "記録しました" in main(confirm(browser, shown))


def test_figures_that_agree_need_no_tick(browser):
    shown = preview(browser, "/plans/p/record/closing", SLIP | {"net_assets": 620})
    assert "✓ 一致" in main(shown) and 'name="tick"' not in shown.text


def test_a_reserve_taken_as_reported_is_not_said_to_agree(browser):
    shown = preview(
        browser, "/plans/p/record/closing", closing(2019, 620, None, None) | {"reported.reserve": 1000}
    )
    assert "照合不可" in main(shown) and "一致" not in main(shown)


def test_a_mismatch_in_the_last_of_many_plans_is_shown(browser):
    plans = [START | {"plan": f"q{n:02}"} for n in range(25)]
    shown = preview(
        browser, "/upload", {}, files={"file": ("a.json", json.dumps([*plans, SLIP | {"plan": "q24"}]))}
    )
    assert in_order(main(shown), "q24", "2.7億円違います", "q00", "ほか5制度")
    assert 'name="tick"' in shown.text


def test_a_change_to_a_signed_off_year_says_so_before_its_outcome(ledger, browser):
    ledger.record([BAD_YEAR, event("sign_off", "2019-06-01", fiscal_year=2018, role="actuary", by="甲")])
    shown = preview(browser, "/plans/p/events/2/correct", SLIP | {"correction_reason": "r"})
    assert in_order(main(shown), "確認済みの2018年度", "純資産額 6.2億円 → 3.5億円", "不足金が9.5億円")
    receipt = ledger.record([correcting(2, SLIP)], dry_run=True)
    assert "signed off again" in str(previews.preview_tables(receipt)[0].title)


def test_an_approver_sees_the_same_preview_and_ticks_too(ledger, serve, connect):
    ledger.record([START])
    for name in ("maker", "checker"):
        ledger.users.add(name, PASSWORD, "administrator", None)
    ledger.require_approval("p")
    ledger.acting_as("maker", role="administrator").record([SLIP])
    browser = connect(serve(ledger), **{"Accept-Language": "ja"})
    sign_in(browser, "checker")
    page = browser.get("/submissions/1?amounts=million")
    assert in_order(
        main(page), "不足金が9.5億円", "△270,000,000", "非継続基準に抵触しています。", "承認して記録する"
    )
    form = {"csrf": hidden(page, "csrf"), "expect": unescape(hidden(page, "expect")), "action": "approve"}
    address = "/submissions/1" + re.search(r'action="(\?[^"]+)"', page.text)[1]
    assert browser.post(address, data=form).status_code == 400
    assert browser.post(address, data=form | {"tick": "yes"}).status_code == 303


# 60 a year for ten years at 0%, of which nine are left at the first closing.
RUNNING = plain_opening(2018, 1000, interest_rate="0%", payments_per_year=1, **M) | {
    "net_assets": 400,
    "special_contribution": {"method": "level", "start": "2018-04-01", "years": 10, "amount": 60},
}
AGAIN = recalculation(2019, actuarial_liability=1720, deterioration_risk=0, floor_rate="0%", **M)


def test_a_recalculation_shows_the_new_amount_with_its_own_term(ledger, reader):
    ledger.record([RUNNING, closing(2019, 460, 1000, None, **M)])
    # 1,720 − 460 = 1,260. The old one pays 60 before the start, which leaves twelve payments of 100.
    schedule = {"method": "level", "years": 12, "start": "2020-03-01"}
    typed = AGAIN | {f"special_contribution.{name}": value for name, value in schedule.items()}
    said = main(preview(reader(ledger), "/plans/p/record/recalculation", typed))
    assert "特別掛金 6,000万円 → 1億円、2020年3月1日から12年" in said
    assert "特別掛金 60,000,000 100,000,000 2020年3月1日 12年" in said
    assert "特別掛金（年額） 60,000,000" not in said


def test_a_blank_schedule_is_said_to_drop_the_running_one(ledger, reader):
    ledger.record([RUNNING, closing(2019, 460, 1000, None, **M)])
    shown = preview(reader(ledger), "/plans/p/record/recalculation", AGAIN)
    assert in_order(main(shown), "特別掛金 6,000万円 → 不明（収入現価12.6億円", "帳簿から外れます")
    assert re.search(r'formaction="\?ask=special_contribution"[^>]*>特別掛金を入力する', shown.text)
    assert "schedule_dropped" in [f.code for f in ledger.record([AGAIN]).plans[0].findings]


def test_the_overview_leads_to_each_input_that_a_finding_asks_for(ledger, browser):
    ledger.record([BAD_YEAR, correcting(2, BAD_YEAR | {"note": "x"})])
    overview = browser.get("/plans/p")
    for words, seq, name in (
        ("最低積立基準額を入力する", 3, "minimum_funding"),
        ("開始残高に許容繰越不足金の算定方法を追加する", 1, "allowance_method"),
    ):
        form = browser.get(link(overview, words))
        assert f'action="/plans/p/events/{seq}/correct?"' in form.text
        assert re.search(rf'name="{name}"[^>]* autofocus', form.text)
    assert link(overview, "剰余金処分・不足金処理を記録する") == "/plans/p/record/appropriation"


def test_an_auditor_gets_no_link_to_a_form(ledger, serve, connect):
    ledger.record([opening(), closing(2019, 100)])
    ledger.users.add("auditor", PASSWORD, "auditor", None)
    browser = connect(serve(ledger))
    sign_in(browser, "auditor")
    page = browser.get("/plans/p")
    assert "not evaluated" in page.text and not re.search("/answer|/record/", page.text)
