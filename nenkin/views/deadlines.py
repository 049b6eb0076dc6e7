"""What is due across the whole book, as tables."""

from ledger.core.codes import registry
from ledger.core.text import Text, verbatim
from nenkin.views.funding import STATUS
from nenkin.views.portfolio import DUE, NAME, PLAN, page_note
from nenkin.views.tables import ARTICLE, PlanName, Table
from projections.agenda import Deadlines

STATE, WHAT, KIND = Text("Status", "状態"), Text("What", "内容"), Text("Kind", "種類")
OTHER_DUTY = Text("Other", "その他")

# In the order of a year's work.
_DUTIES = {
    "closing": Text("Closing", "決算"),
    "report": Text("Filing the report", "報告書の提出"),
    "report_unfiled": Text("Report not recorded as filed", "報告書の提出が未記録"),
    "appropriation": Text("Appropriation", "剰余金処分・不足金処理"),
    "test_not_evaluated": Text("Test not evaluated", "財政検証が未判定"),
    "shortfall_decision": Text("Deciding the 特例掛金", "特例掛金の決定"),
    "shortfall_payment": Text("Paying the 特例掛金", "特例掛金の拠出"),
    "shortfall_unpaid": Text("特例掛金 not recorded as paid", "特例掛金の拠出が未記録"),
    "ceiling_deduction": Text("Deducting the excess", "積立超過額の控除"),
    "periodic_recalculation": Text("Recalculation: periodic", "再計算（定例）"),
    "going_concern_recalculation": Text("Recalculation: failed test", "再計算（継続基準に抵触）"),
    "headcount_recalculation": Text("Recalculation: headcount", "再計算（加入者数の変動）"),
    "emergency_recalculation": Text("Recalculation: assets ran short", "再計算（規則64条の拠出）"),
    "conversion_recalculation": Text("Recalculation: kind of plan", "再計算（制度の種類の変更）"),
    "transfer_recalculation": Text("Recalculation: transfer", "再計算（制度間移転）"),
    "other_plan_contribution": Text("他制度掛金相当額", "他制度掛金相当額"),
    "lump_sum_payment": Text("Lump sum", "一括拠出"),
    "exception": Text("Stated exception", "例外として記録したもの"),
}


def duty_labels() -> dict[str, Text]:
    unnamed = (code for code, each in registry().items() if each.sort == "duty" and code not in _DUTIES)
    return _DUTIES | dict.fromkeys(unnamed, OTHER_DUTY)


def deadline_tables(found: Deadlines) -> list[Table]:
    title = Text("Due across all plans as of {day}", "{day}時点の全制度の対応事項", day=found.as_of)
    counts = Table(title, key="counts")
    counts.rows += [(name, f"{found.by_status[status]:,}") for status, name in STATUS.items()]
    items = Table(None, (STATE, DUE, PLAN, NAME, WHAT, ARTICLE), key="due")
    items.rows += [
        (
            STATUS[i.status],
            i.due,
            PlanName(i.plan),
            verbatim(found.names.get(i.plan) or ""),
            i.message,
            i.article,
        )
        for i in found.items
    ]
    items.notes += page_note(found.offset, len(found.items), found.matching)
    return [counts, items]
