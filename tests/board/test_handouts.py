"""The board's summary and the members' notice, for every kind of plan and year."""

import html
import re
from pathlib import Path

import pytest

from nenkin import Ledger
from nenkin.cli.demo import demo_ledger
from tests.board.histories import (
    ACCOUNTS,
    APPROPRIATION,
    FAILED,
    HISTORIES,
    RECALCULATED,
    closing,
    opening,
    record,
)

MARKUP = '</title></style>"><img src=x><b id=injected>{{ 7*7 }}'


def words(ledger, format="summary", plan="p", **options):
    page = ledger.export(plan, format, **options).decode().split("<main>")[1].split("<details")[0]
    return " ".join(html.unescape(re.sub("<[^>]+>", " ", page)).split())


def causes(ledger, *names):
    found = ledger.briefing("p").causes
    return [found.get(f"result_{name}", 0) / 10**6 for name in names]


@pytest.mark.parametrize(
    ("name", "investment", "rest"),
    [
        # It lost 650 + 30, where 2% of 9,300 − 120 ÷ 2 is 184.8. The deficit is 980.
        ("failed", -864.8, -115.2),
        ("nine months", -680 - 184.8 * 9 / 12, -161.4),
        # It lost 300 − 20, where 2% of 990 is 19.8. The funds less the benefits fell from 200 to −150.
        ("risk sharing", -299.8, -50.2),
    ],
)
def test_investment_is_set_against_the_assumed_rate(ledger, name, investment, rest):
    record(ledger, name)
    assert causes(ledger, "from_investment", "from_the_rest") == pytest.approx([investment, rest])


@pytest.mark.parametrize(
    ("assets", "margin", "surplus"), [(8500, 0, -980), (9480, 0, 0), (10300, -820, 0), (11200, -1500, 220)]
)
def test_the_market_moves_the_margin_and_the_result_but_never_the_rest(ledger, assets, margin, surplus):
    """The plan is in balance with assets from 9,480 to 10,980."""
    ledger.record([opening(), closing(net_assets=assets, net_cash_flow=-120)])
    parts = causes(ledger, "from_investment", "from_risk_margin", "from_the_rest")
    assert parts[1:] == pytest.approx([margin, -115.2])
    assert sum(parts) == pytest.approx(surplus)


def test_a_deficit_that_a_recalculation_amortised_is_no_gain_of_the_next_year(ledger):
    """The assets earn exactly 2% of 8,500, and the liability less the 特別掛金 grows by as much."""
    next_year = {
        "net_assets": 8670,
        "net_cash_flow": 0,
        "actuarial_liability": 9792,
        "special_contribution_pv": 1122,
    }
    ledger.record([*RECALCULATED, closing("2024-03-31", **next_year)])
    assert causes(ledger, "from_investment", "from_the_rest") == pytest.approx([0, 0], abs=1e-3)


@pytest.mark.parametrize(
    ("name", "said", "unsaid"),
    [
        ("opening", ["開始残高は純資産額93億円", "判定は次の決算から"], ["満たしています", "要因"]),
        (
            "failed",
            [
                "純資産額は85億円（前年度末より8億円減）で、当年度は9.8億円の不足",
                "継続基準（積立比率0.92）と非継続基準（積立比率0.92）の両方に抵触",
                "責任準備金 9,000 9,180 180",
                "2023年7月31日 当年度不足金9.8億円の処理を決めます",
                "2024年4月1日 継続基準に抵触したため",
                # 規則58条: a fifteenth of the 700, since the ratio is above 0.9.
                "2024年3月31日 特例掛金を46,666,667円以上700,000,000円以下",
                "約△7.4%",
            ],
            ["再計算後", "訂正あり"],
        ),
        (
            "recalculated",
            ["責任準備金 9,000 9,180 180 8,500", "2023年12月15日に掛金の再計算を行いました", "2036年3月31日まで"],
            ["継続基準に抵触したため"],
        ),
        ("tolerated", ["不足があるものの許容範囲内で、非継続基準（積立比率1.06）は満たしています"], ["抵触"]),
        ("old standard", ["旧基準", "4.2億円の剰余", "運用と予定利率の差は示せません"], ["リスクへの備え"]),
        ("simplified", ["簡易な基準", "前年度との比較（千円）", "純資産額 62,000 66,000 4,000"], ["旧基準"]),
        ("risk sharing", ["調整率は0.9（規約の額より減額）", "給付額の改定", "給付財源 1,700 1,350 △350"], ["剰余"]),
        ("nine months", ["2022年4月1日〜2022年12月31日", "9か月の事業年度", "約△9.8%"], []),
        ("late recalculation", ["繰り越す不足金は5.8億円", "2025年3月31日の決算から織り込みます"], ["再計算後"]),
        ("ended", ["2023年10月31日に解散", "足りない7億円を事業主が一括して拠出", "終了時"], ["次の決算", "特例掛金を"]),
        ("merged", ["2023年10月1日に他の制度へ移行"], ["解散", "次の決算"]),
        ("unknown", ["判定できません", "図は示せません", "責任準備金の減少"], ["満たしています", "抵触", "None"]),
        ("crowded", ["訂正あり：2022年度", "例外として扱っています。理由：厚生局の承認", "確認事項が"], []),
    ],
)  # fmt: skip
def test_the_summary_tells_each_kind_of_year(ledger, name, said, unsaid):
    record(ledger, name)
    text = words(ledger)
    assert [each for each in said if each not in text] == []
    assert [each for each in unsaid if each in text] == []
    log = ledger.log("p")
    assert text.count(f"連番{log.seq} ハッシュ値 {log.head_hash[:12]}") == 2


def test_what_the_board_decides_comes_before_what_the_office_supplies(ledger):
    ledger.record([opening(), closing(minimum_funding=None)])
    assert "不足金の処理、掛金の再計算、財政検証に足りない数値について決定や対応が必要" in words(ledger)


def test_the_notice_has_what_the_books_know_and_room_for_the_rest(ledger):
    parts = [{"account_heading": "benefits_paid", "name": "老齢給付金", "account_amount": 420}]
    ledger.record([opening(), closing(accounts=ACCOUNTS | {"sub_accounts": parts}), *RECALCULATED[2:]])
    text = words(ledger, "notice")
    for said in (
        "加入者 1,180人",
        "支給額 5億円 うち老齢給付金 4.2億円",
        "当年度の掛金 4億円 納付回数 年12回",
        "8,500 責任準備金（制度を続けるために必要な額） 9,180 0.92",
        "8,500 最低積立基準額（終了した場合に必要な額） 9,200 0.92",
        "運用損失 6.5億円",
        "国内債券40.0%",
    ):
        assert said in text
    assert "調整率" not in text
    blanks = re.findall('role="textbox" aria-label="([^"]+)', ledger.export("p", "notice").decode())
    assert {"受給権者：老齢給付金", "納付時期", "給付の種類ごとの標準的な給付額と、給付の設計"} < set(blanks)
    assert "資産の構成割合" not in blanks


def test_a_notice_leaves_blank_what_is_unknown_or_out_of_date(ledger):
    ledger.record([*RECALCULATED, closing("2024-03-31", members=None)])
    blanks = re.findall('role="textbox" aria-label="([^"]+)', ledger.export("p", "notice").decode())
    assert {"加入者", "当年度の支給額", "当年度の掛金", "運用収益・運用損失", "資産の構成割合"} < set(blanks)


def test_only_a_risk_sharing_plan_tells_its_members_the_rate(ledger):
    record(ledger, "risk sharing")
    assert "8. 調整率の推移 調整率 項目 2021年度末 2022年度末 調整率 1 0.9" in words(ledger, "notice")


def test_a_past_year_is_told_as_it_was_known(ledger):
    record(ledger, "crowded")
    text = words(ledger, fy=2022, known_at=2, calendar="era", amounts="thousand")
    assert "令和4年度 決算の概要" in text and "最低積立基準額 9,000,000 9,200,000" in text
    assert "訂正あり" not in text and "例外" not in text


def test_users_words_stay_words(ledger):
    ledger.record([opening(name=MARKUP), closing(), APPROPRIATION])
    for format in ("summary", "notice"):
        page = ledger.export("p", format).decode()
        assert "<img" not in page and "<b id=" not in page and "7*7" in page


def test_the_command_writes_them_and_html_still_means_the_report(ledger, nenkin):
    ledger.record(FAILED)
    assert nenkin("export", "p", "--format", "summary", "--format", "notice").status == 0
    assert nenkin("export", "p", "--format", "summary", "-o", "board.html").status == 0
    assert nenkin("export", "p", "-o", "report.html").status == 0
    assert nenkin("export", "p", "--format", "summary", "-o", "board.xlsx").status == 2
    written = {path.name: path.read_text(encoding="utf-8") for path in Path().glob("*.html")}
    assert written.pop("p-2023-03-31-seq2.summary.html") == written.pop("board.html")
    assert "To the members" in written.pop("p-2023-03-31-seq2.notice.html")
    assert list(written) == ["report.html"] and "Financial report" in written["report.html"]


def test_printed_on_a4_they_take_two_pages_and_one(page, tmp_path):
    fullest = "crowded", "late recalculation", "risk sharing"

    def check(ledger, plan, name):
        for format, count in (("summary", 2), ("notice", 1))[: 2 if name in fullest else 1]:
            for language in ("ja", "en") if name in fullest else ("ja",):
                page.set_content(ledger.export(plan, format, language=language, calendar="era").decode())
                pdf = page.pdf(prefer_css_page_size=True)
                sizes = re.findall(rb"/Type /Page\b.*?/MediaBox \[0 0 (\d+)\S* (\d+)", pdf, re.DOTALL)
                assert sizes == [(b"594", b"841")] * count, (name, format, language)

    for number, name in enumerate(HISTORIES):
        with Ledger(tmp_path / f"{number}.db", user="tester") as ledger:
            record(ledger, name)
            check(ledger, "p", name)
    with demo_ledger() as ledger:
        check(ledger, "demo", "demo")
