"""Where each field stands on its form, in the order of the actuary's report.

A field that no layout names joins the others of its model, or else the last fold. So a new field needs no entry.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from pydantic import BaseModel

from ledger.core.glossary import label
from ledger.core.text import Text
from ledger.events.accounts import Accounts, SubAccount
from ledger.events.parts import (
    Outlook,
    RiskInputs,
    RiskSharingInputs,
    SuccessorMovements,
    Terms,
    YearEndInputs,
)
from ledger.events.schedules import Contributions, Exceptional, Ongoing, Part, Schedule
from ledger.rules.chart import chart

Style = Literal["open", "fold", "sides", "row"]


@dataclass(frozen=True, slots=True)
class Area:
    """An entry is a path, an area, or a model for those of its fields that stand nowhere else.

    `?name` stands there only if this plan is known to need it. `name.*` spreads a group out.
    """

    title: Text | None
    entries: tuple[Entry, ...]
    style: Style = "open"
    note: Text | None = None


Entry = str | Area | type[BaseModel]
Layout = tuple[Entry, ...]

WANTED = "?"  # whatever else the plan is known to need
REST = "*"


def _open(en: str, ja: str, *entries: Entry, note: Text | None = None) -> Area:
    return Area(Text(en, ja), entries, "open", note)


def _fold(en: str, ja: str, *entries: Entry, note: Text | None = None) -> Area:
    return Area(Text(en, ja), entries, "fold", note)


def _checks(*names: str) -> Area:
    note = Text(
        "Copy these from the report. They are not booked: the ledger calculates them, and so finds a slip above.",
        "報告書の値をそのまま写します。帳簿の計算と突き合わせて、上の欄の入力ミスを見つけます。",
    )
    paths = (f"reported.{name}" for name in names)
    more = _fold("More figures to check", "ほかの数値も照合する", "reported.*")
    return _open("Check against the report", "報告書との照合", *paths, more, note=note)


def _side(side: str, en: str, ja: str) -> Area:
    names = (name for name, each in chart().items() if each.side == side and name in Accounts.model_fields)
    return _open(en, ja, *names)


_OTHER = _fold("Other fields", "備考・その他の項目", "note", REST)
_PARTS = _fold(
    "By benefit section or employer",
    "給付区分・実施事業所ごとの内訳",
    "parts.*",
    note=Text(
        "Only for those with contributions of their own.",
        "固有の掛金がある給付区分や実施事業所だけ入力します。",
    ),
)
_LIABILITY_PARTS = _fold(
    "Give the 数理債務 by its parts",
    "数理債務を内訳（給付現価と標準掛金収入現価）で入力する",
    "benefit_pv",
    "normal_contribution_pv",
)
_RISK_SHARING = ("?unadjusted_benefit_pv", "?risk_sharing_contribution_pv")
_SUCCESSOR = Area(label("successor_reserve"), ("successor_reserve", SuccessorMovements), "fold")
_NORMAL = Area(label("normal_contribution"), ("normal_contribution.*",), "fold")
_ALLOWANCE = ("allowance_method", "allowance_reserve_rate", "allowance_contribution_rate")
_SMOOTHING = ("asset_valuation", "smoothing_method", "smoothing_years", "smoothing_corridor", "corridor_base")

LAYOUTS: dict[str, Layout] = {
    "opening": (
        _open("1. The plan", "1. 制度", "plan", "name", "date", "standard", "plan_kind"),
        _open(
            "2. Balances at that year-end",
            "2. その年度末の残高",
            *("unit", "net_assets", "actuarial_liability", "unadjusted_benefit_pv"),
            *("risk_sharing_contribution_pv", "special_contribution_pv", "deterioration_risk"),
            *("separate_reserve", "carried_deficit", "minimum_funding", "reported.reserve"),
        ),
        _open(
            "3. What the funding tests need",
            "3. 財政検証に使う定め",
            *("interest_rate", "base_date", *_ALLOWANCE, "shortfall_timing"),
            note=Text(
                "These can be added later. Until then a test may stay unevaluated.",
                "あとから追加することもできます。それまでは、財政検証が未判定になることがあります。",
            ),
        ),
        _fold(
            "The contributions being paid",
            "拠出中の掛金",
            *("payments_per_year", "payment_timing", "members", "payroll"),
            *(Contributions, "risk_contribution_pv", "exceptional_contribution_pv", _PARTS),
            note=Text(
                "With a schedule here, the ledger calculates each year's present value.",
                "期間と掛金額を入れておくと、毎年の収入現価を帳簿が計算します。",
            ),
        ),
        _LIABILITY_PARTS,
        _fold("The plan's other terms", "その他の規約の定め", *_SMOOTHING, Terms, RiskSharingInputs),
        _fold(
            "From before the books begin",
            "帳簿を始める前の数値",
            *("prior_discontinuance_ratios", "base_members", "base_liability", "base_minimum_funding"),
            *("base_funding_ceiling", "prior_return_differences", "prior_market_yields"),
        ),
        _OTHER,
    ),
    "closing": (
        "date",
        "unit",
        _open(
            "Assets and liabilities",
            "積立金と債務",
            *("net_assets", "?actuarial_assets", "?actuarial_liability", *_RISK_SHARING),
            *("?special_contribution_pv", "?risk_contribution_pv", "?minimum_funding", "members", "payroll"),
            *(WANTED, _LIABILITY_PARTS),
        ),
        _checks("reserve", "surplus"),
        _fold(
            "The accounts of the two statements",
            "貸借対照表・損益計算書の科目",
            "accounts.*",
            note=Text(
                "If you give any account of a statement, those left blank count as 0.",
                "科目を1つでも入力すると、同じ表の空欄は0として扱います。",
            ),
        ),
        _fold("More for the funding tests", "財政検証の追加項目", "minimum_funding", YearEndInputs),
        _PARTS,
        _SUCCESSOR,
        _OTHER,
    ),
    "appropriation": ("date", _fold("Check against the report", "報告書との照合", "reported.*"), _OTHER),
    "recalculation": (
        "date",
        "base_date",
        "trigger",
        "unit",
        _open(
            "The new valuation",
            "再計算後の債務",
            *("interest_rate", "?actuarial_liability", *_RISK_SHARING, "?deterioration_risk"),
            *("?retained_reserve", WANTED, _LIABILITY_PARTS),
            _fold("The risk from the asset mix", "財政悪化リスク相当額を資産構成から計算する", RiskInputs),
            _fold(
                "The 別途積立金 and the old liability",
                "別途積立金の積増し・未償却過去勤務債務",
                *("retained_reserve", "top_up", "unamortised_pv", "unamortised_allowance"),
            ),
        ),
        Area(label("special_contribution"), ("special_contribution.*",)),
        _NORMAL,
        Area(
            label("risk_contribution"), ("risk_funding", "added_risk_funding", "risk_contribution.*"), "fold"
        ),
        _checks("past_service_liability", "annual_special_contribution"),
        _fold(
            "Other contributions", "その他の掛金・他制度掛金相当額", Contributions, "other_plan_contribution"
        ),
        _PARTS,
        _fold("More for the funding tests", "非継続基準の見直し", "minimum_funding", Outlook),
        _fold(
            "Another standard, or another kind of plan",
            "財政運営基準・制度の種類",
            *("standard", "plan_kind", RiskSharingInputs),
        ),
        _SUCCESSOR,
        _OTHER,
    ),
    "reserve_drawdown": ("date", "unit", "amount", "reason", _OTHER),
    "reserve_top_up": ("date", "unit", "amount", "reason", _OTHER),
    "contribution_change": (
        "date",
        "reason",
        "unit",
        _open(
            "Open the contribution that changes",
            "変更する掛金を開いて入力します",
            "?shortfall_contribution",
            _fold(
                "For a shortfall, or under a recovery plan",
                "積立不足に対する特例掛金・回復計画",
                *("shortfall_contribution", "recovery_foreseen", "recovery_plan"),
            ),
            Area(label("normal_contribution"), ("normal_contribution.*", "normal_contribution_pv"), "fold"),
            Area(
                label("special_contribution"), ("special_contribution.*", "special_contribution_pv"), "fold"
            ),
            Area(label("risk_contribution"), ("risk_contribution.*", "risk_contribution_pv"), "fold"),
            *("special_flexible_payment", "risk_flexible_payment"),
            _fold(
                "Other contributions",
                "その他の掛金・他制度掛金相当額",
                *(Contributions, "exceptional_contribution_pv", "emergency_contribution"),
                "other_plan_contribution",
            ),
            _PARTS,
        ),
        _OTHER,
    ),
    "terms_change": (
        "date",
        "reason",
        _open(
            "Give only the terms that change",
            "変更する定めだけを入力します",
            _fold("The going-concern test", "継続基準（許容繰越不足金）", *_ALLOWANCE),
            _fold(
                "The discontinuance test and the ceiling",
                "非継続基準・積立上限額",
                *("shortfall_timing", "return_method", "stepped_outlook", "declining_outlook"),
                "deduction_method",
            ),
            _fold("The valuation of assets", "資産の評価方法", *_SMOOTHING),
            _fold("Payment of contributions", "掛金の払込み", "payments_per_year", "payment_timing"),
            _fold(
                "The name, the kind of plan and its year",
                "名称・制度の種類・事業年度",
                Terms,
                "next_year_end",
            ),
        ),
        _OTHER,
    ),
    "recalculation_waiver": ("date", "trigger", "reason", _OTHER),
    "plan_transfer": (
        *("date", "kind", "direction", "ends_plan", "counterpart", "reason"),
        _open(
            "The assets that move",
            "移転する積立金",
            *("unit", "amount", "method", "net_assets", "key_total", "key_moved", "pensioners_total"),
            *("pensioners_moved", "minimum_funding_uncut", "minimum_funding_cut"),
        ),
        _fold(
            "Balances that move with them",
            "一緒に移す別途積立金・繰越不足金など",
            *("separate_reserve", "carried_deficit", "successor_reserve"),
        ),
        _OTHER,
    ),
    "employer_exit": (
        *("date", "employer", "reason"),
        _open(
            "The lump sum",
            "一括拠出額の算定",
            "method",
            "exit_share",
            "unit",
            "other_contribution",
            _fold(
                "The share, from the payroll", "負担割合を給与総額から求める", "employer_payroll", "payroll"
            ),
        ),
        _open(
            "The whole plan on that day",
            "脱退日の制度全体の見込額",
            *("special_contribution_pv", "net_assets", "actuarial_assets", "reserve", "minimum_funding"),
            "other_increase",
            note=Text("Blank: as last valued.", "空欄なら、直近の評価の額を使います。"),
        ),
        _OTHER,
    ),
    "termination": ("date", "reason", "unit", "net_assets", "minimum_funding", _OTHER),
    "void": ("date", "reason", _OTHER),
    "sign_off": ("fiscal_year", "role", "by", "date", "note", _OTHER),
    "report_filing": ("fiscal_year", "date", "note", _OTHER),
    "shortfall_payment": ("fiscal_year", "date", "unit", "amount", "note", _OTHER),
    "lump_sum_payment": ("settles", "date", "unit", "amount", "note", _OTHER),
}
# For a type of event that has no layout of its own.
PLAIN: Layout = ("date", WANTED, REST)

_LEVELS = ("rate", "per_member", "amount")
_FINER = _fold("Rounding, and other details", "端数処理・先発債務の扱いなど", REST)
_ROUNDING = _fold("Rounding, and other details", "端数処理など", REST)
# By the first model that a group's own is derived from.
GROUP_LAYOUTS: dict[type[BaseModel], Layout] = {
    Schedule: ("method", "start", "years", "share", "basis", *_LEVELS, "steps", _FINER),
    Exceptional: ("start", "until", "basis", *_LEVELS, _ROUNDING),
    Ongoing: (
        *(*_LEVELS, "start"),
        _fold("From the actuarial figure", "数理上掛金から端数処理して求める", REST),
    ),
    Part: (
        *("section", "employer", "payroll", "members", Contributions),
        _fold("Present values, and other details", "収入現価など", REST),
    ),
    SubAccount: ("name", "account_amount", REST),
    Accounts: (
        Area(
            Text("Balance sheet", "貸借対照表"),
            (_side("asset", "Assets", "資産勘定"), _side("liability", "Liabilities", "負債勘定")),
            "sides",
        ),
        Area(
            Text("Income statement", "損益計算書"),
            (_side("cost", "Costs", "費用勘定"), _side("income", "Income", "収益勘定")),
            "sides",
        ),
        _fold("Sub-accounts", "中分類（信託資産、年金給付費など）", "sub_accounts.*"),
        REST,
    ),
}

# The figures that a report is likely to print. A file may state any other, and a correction then shows it.
CHECKED: dict[str, tuple[str, ...]] = {
    "opening": ("reserve",),
    "closing": (
        *("reserve", "surplus", "risk_adequacy", "additional_contribution_pv", "going_concern_ratio"),
        *("discontinuance_ratio", "adjustment_rate"),
    ),
    "recalculation": ("past_service_liability", "risk_funding_cap", "annual_special_contribution", "reserve"),
    "appropriation": ("separate_reserve", "carried_deficit"),
    "plan_transfer": ("assets_moved",),
    "employer_exit": ("exit_contribution",),
    "termination": ("termination_contribution",),
}
