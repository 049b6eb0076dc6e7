"""The two stories in examples/, and the spreadsheet's words. The figures are those that their comments work out."""

import pytest

from tests.exports.test_exports import recalculated_cells
from tests.support.histories import ROOT
from tests.support.spreadsheets import write_csv


def warnings(ledger, plan):
    return [f.code for f in ledger.history(plan).findings if f.severity == "warning"]


def test_two_funds_merge_lose_an_employer_and_end(ledger):
    ledger.record(ROOT / "examples/merger.yaml")
    kita, minami = ledger.show("kita"), ledger.show("minami")
    assert [(each.counterpart, each.amount) for each in (*kita.transfers, *minami.transfers)] == [
        ("minami", 2_100_000_000),
        ("kita", 2_100_000_000),
    ]
    assert ledger.show("kita", fy=2021).figures["surplus"] == 30_000_000
    assert [each.exit_contribution for each in minami.exits] == [38_400_000]
    assert [(item.plan, item.amount) for item in ledger.due(as_of="2025-01-01").items] == [
        ("minami", 150_000_000)
    ]
    assert (warnings(ledger, "kita"), warnings(ledger, "minami"), kita.findings) == (
        [],
        ["termination_short"],
        (),
    )
    assert ledger.verify().ok


def test_a_plan_shares_its_risk(ledger):
    ledger.record(ROOT / "examples/risk-sharing.yaml")
    years = ledger.history("bunpai").years[2:]
    # 210,000 × 2/3 + 204,000 × 1/3 of the benefits stay at the old rate of 1.
    cut = (5_040_000 - 208_000) / (5_300_000 - 208_000)
    assert [float(year.figures["adjustment_rate"]) for year in years[:4]] == pytest.approx([1, 1, cut, 1])
    assert years[4].figures["benefit_pv"] == 6_150_000_000 - 600_000_000
    assert ({year.figures["surplus"] for year in years}, warnings(ledger, "bunpai")) == (
        {0},
        ["benefits_adjusted"] * 3,
    )
    assert ledger.compare("bunpai", fy=2024).margins.figures == {"margin_before_benefit_cut": 750_000_000}


@pytest.mark.parametrize(
    ("example", "plan", "when", "amount"),
    [
        ("merger", "minami", {"as_of": "2023-09-30"}, 38_400_000),
        ("merger", "minami", {}, 150_000_000),
        ("risk-sharing", "bunpai", {"fy": 2022}, 5_040_000_000),
    ],
)
def test_libreoffice_recalculates_their_workbooks(ledger, tool, example, plan, when, amount):
    ledger.record(ROOT / f"examples/{example}.yaml")
    formulas = recalculated_cells(tool, ledger.export(plan, "xlsx", **when))
    assert amount in [again for _, _, again in formulas]
    for key, saved, again in formulas:
        assert again == (pytest.approx(saved, rel=1e-9) if isinstance(saved, float) else saved), key


def test_a_spreadsheet_in_japanese(ledger):
    start = {"名称": "例示基金", "基準": "新基準", "純資産額": "1,000", "財政悪化リスク相当額": "400"}
    sharing = {"調整前給付現価": "1,500", "リスク分担型企業年金掛金収入現価": "700"}
    rows = [
        {"種別": "開始残高", "日付": "令和6年9月30日", "次の事業年度末": "令和7年3月31日", **start, "数理債務": "1,200", "特別掛金収入現価": "200", "他制度掛金相当額": "12,000"},
        {"種別": "制度間移転", "日付": "2024/11/1", "方向": "払出し", "種類": "分割", "相手の制度": "乙基金", "純資産額": "900", "按分基準額（制度全体）": "1,200", "按分基準額（移転する部分）": "400"},
        {"種別": "事業所の脱退", "日付": "2024/12/1", "事業所": "甲社", "方法": "1号", "負担割合": "10%"},
        {"種別": "解散", "日付": "2025/1/31", "純資産額": "600", "最低積立基準額": "650"},
        {"制度": "q", "種別": "開始残高", "日付": "2024/3/31", "制度の種類": "リスク分担型", **start, **sharing},
        {"制度": "q", "種別": "決算", "日付": "2025/3/31", "純資産額": "650", **sharing},
    ]  # fmt: skip
    rows = [{"制度": "p", "単位": "千円"} | row for row in rows]
    columns = list(dict.fromkeys(name for row in rows for name in row))
    write_csv("life.csv", [columns, *([row.get(name, "") for name in columns] for row in rows)], "cp932")
    ledger.record("life.csv")
    state = ledger.show("p")
    assert (state.transfers[0].amount, state.exits[0].exit_contribution) == (300_000, 20_000)
    assert (
        state.figures["termination_contribution"],
        ledger.show("p", as_of="2024-10-01").figures["other_plan_contribution"],
    ) == (50_000, 12_000)
    assert float(ledger.show("q").figures["adjustment_rate"]) == 0.9
