"""What each plan owes and by when: what `due` prints."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from typing import Literal

from ledger.core.text import Text, yen
from ledger.plan.books import Obligation

Status = Literal["overdue", "open", "upcoming"]

# In the ordinary run of things: no exception until they are late.
ROUTINE = ("closing", "report", "report_unfiled", "periodic_recalculation")
# Nothing says whether these were done, so they drop out after their date and are never called late.
# Once a plan records filings or payments, the first two give way to `report_unfiled` and `shortfall_unpaid`.
LAPSING = ("report", "shortfall_payment", "ceiling_deduction")

_WORDING = {
    "closing": (
        "法100条1項",
        "Close the year ending {about} and file its report.",
        "{about}の決算を行い、報告書を提出します。",
    ),
    "report": (
        "法100条1項",
        "File the report on the year ended {about}, if not yet done.",
        "{about}の決算の報告書を提出します（提出済みなら対応不要）。",
    ),
    "report_unfiled": (
        "法100条1項",
        "File the report on the year ended {about}, and record that it was filed.",
        "{about}の決算の報告書を提出し、提出したことを記録します。",
    ),
    "shortfall_unpaid": (
        "規則59条1項",
        "Pay the 特例掛金 for the shortfall of {about}, and record the payment. Not yet recorded as paid: {amount}.",
        "{about}の積立不足に対する特例掛金を拠出し、拠出したことを記録します。残りは{amount}です。",
    ),
    "appropriation": (
        "規則112条",
        "Record the 剰余金処分 or 不足金処理 of {amount} for {about}.",
        "{about}の決算の剰余金処分・不足金処理（{amount}）を記録します。",
    ),
    "periodic_recalculation": (
        "法58条1項, 規則49条3号",
        "Recalculate with a base date of {about} at the latest, and start the new contributions.",
        "遅くとも{about}を計算基準日として再計算し、新しい掛金を適用します。",
    ),
    "going_concern_recalculation": (
        "法62条, 規則57条",
        "The going-concern test (継続基準) failed: recalculate with base date {about}, and start the new contributions.",
        "継続基準に抵触したため、{about}を計算基準日として再計算し、新しい掛金を適用します。",
    ),
    "headcount_recalculation": (
        "規則50条4号イ",
        "The headcount at {about} is far off that of the last base date: recalculate promptly.",
        "{about}の加入者数が前回の計算基準日から大きく変動したため、速やかに再計算します。",
    ),
    "shortfall_decision": (
        "法63条, 規則58条, 59条",
        "Decide, record and pay the 特例掛金 for the shortfall of {about}. Least amount: {amount}.",
        "{about}の積立不足に対する特例掛金を決めて記録し、拠出します。下限は{amount}です。",
    ),
    "shortfall_payment": (
        "規則59条1項",
        "Pay the 特例掛金 of {amount} for the shortfall of {about}.",
        "{about}の積立不足に対する特例掛金{amount}を拠出します。",
    ),
    "ceiling_deduction": (
        "法64条1項, 規則61条1号",
        "Start deducting the excess (積立超過額) of {amount} at {about} from the contributions.",
        "{about}の積立超過額{amount}について、掛金からの控除を始めます。",
    ),
    "exception": (
        "",
        "The event of {about} breaks a statutory limit, as a stated exception. The reason given: {detail}",
        "{about}の記録は、法令の限度を超える例外として記録されています。理由: {detail}",
    ),
    "test_not_evaluated": (
        "法61条",
        "A funding test of {about} is not evaluated. The closing's findings name the missing input.",
        "{about}の財政検証に未判定の項目があります。足りない入力は、決算の確認事項に示しています。",
    ),
}
_NO_BASE_DATE = Text(
    "The date of the next recalculation (再計算) is unknown: the opening does not state the last base_date.",
    "次回の再計算の期限は不明です。開始残高に前回の計算基準日（base_date）がありません。",
)


@dataclass(frozen=True, slots=True)
class Due:
    """`due` is None where the law says "promptly" or the date is unknown."""

    plan: str
    code: str
    status: Status
    due: date | None
    about: date | None
    amount: int | None
    message: Text
    article: str


@dataclass(frozen=True, slots=True)
class Agenda:
    """`next_page` is the `after` that continues the list, if it was cut short."""

    as_of: date
    items: tuple[Due, ...]
    next_page: str | None = None


def owed_on(day: date, plan: str, obligations: Iterable[Obligation], *, routine: bool) -> Iterator[Due]:
    for owed in sorted(obligations, key=lambda o: (o.due or date.min, o.code)):
        late = owed.due is not None and owed.due < day
        is_routine = owed.code in ROUTINE and owed.due is not None
        if (late and owed.code in LAPSING) or (is_routine and not late and not routine):
            continue
        article, en, ja = _WORDING.get(f"{owed.code}:{owed.detail}") or _WORDING[owed.code]
        message = (
            Text(en, ja, about=owed.about, amount=yen(owed.amount), detail=owed.detail)
            if owed.about
            else _NO_BASE_DATE
        )
        status: Status = "overdue" if late else "upcoming" if is_routine else "open"
        yield Due(plan, owed.code, status, owed.due, owed.about, owed.amount, message, article)
