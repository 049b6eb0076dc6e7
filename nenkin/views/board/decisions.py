"""What a board has still to decide, and what was decided since the closing."""

from dataclasses import dataclass
from datetime import date

from ledger.core.glossary import choice_label, label
from ledger.core.round_amounts import in_short
from ledger.core.text import Text, joined
from nenkin.views.board.phrases import rate
from nenkin.views.tables import ARTICLE, Table
from projections.briefing import Briefing
from projections.log import LoggedEvent
from projections.obligations import Due, Status

MOST_DECISIONS, MOST_DECIDED = 5, 3

# The office sees to these, so they must not crowd out what the board decides.
_CLERICAL = ("other_plan_contribution", "test_not_evaluated")

_RECALCULATE = Text("the recalculation (再計算)", "掛金の再計算")
_SHORTFALL = Text("the 特例掛金", "特例掛金")
_REPORT = Text("the yearly report", "決算の報告書の提出")
_FILE = ("File the report on the year ended {about}.", "{about}の決算の報告書を提出します。")
_PAY = ("Pay {amount} for the shortfall of {about}.", "{about}の積立不足に対して、{amount}を拠出します。")
# By duty: its subject, and its words for a board. One that has none here keeps the office's wording.
_WORDING: dict[str, tuple[Text, tuple[str, str] | None]] = {
    "closing": (
        Text("the closing", "次の決算"),
        ("Close the year ending {about}, and file its report.", "{about}の決算を行い、報告書を提出します。"),
    ),
    "report": (
        _REPORT,
        (
            "File the report on the year ended {about}, if not yet done.",
            "{about}の決算の報告書を提出します（提出済みなら不要）。",
        ),
    ),
    "report_unfiled": (_REPORT, _FILE),
    "periodic_recalculation": (_RECALCULATE, None),
    "going_concern_recalculation": (_RECALCULATE, None),
    "headcount_recalculation": (
        Text("a recalculation for the headcount", "加入者数の変動に伴う再計算"),
        None,
    ),
    "emergency_recalculation": (_RECALCULATE, None),
    "conversion_recalculation": (_RECALCULATE, None),
    "transfer_recalculation": (Text("a recalculation for the transfer", "制度間移転に伴う再計算"), None),
    "shortfall_decision": (_SHORTFALL, None),
    "shortfall_payment": (_SHORTFALL, _PAY),
    "shortfall_unpaid": (_SHORTFALL, _PAY),
    "ceiling_deduction": (Text("the deduction from contributions", "掛金の控除"), None),
    "lump_sum_payment": (Text("the lump sum", "一括拠出"), None),
    "other_plan_contribution": (Text("the 他制度掛金相当額", "他制度掛金相当額"), None),
    "test_not_evaluated": (
        Text("the missing figures", "財政検証に足りない数値"),
        (
            "Supply the figures that the tests of {about} lack.",
            "{about}の財政検証に足りない数値をそろえます。",
        ),
    ),
}


@dataclass(frozen=True, slots=True)
class Decision:
    subject: Text
    what: Text
    status: Status
    due: date | None
    article: str
    when: Text | None = None  # in place of a date


def decisions(brief: Briefing) -> list[Decision]:
    """The pressing ones first. An exception is nothing to decide, and stands among the remarks."""
    items = [item for item in brief.dossier.agenda.items if item.code != "exception"]
    found = [_decision(brief, item) for item in items if item.code not in _CLERICAL]
    clerical = [_decision(brief, item) for item in items if item.code in _CLERICAL]
    pressing = [each for each in (*_adjustment(brief), *found) if each.status != "upcoming"]
    routine = [each for each in found if each.status == "upcoming"]
    return [
        *sorted(pressing, key=lambda each: each.due or date.min),
        *clerical,
        *sorted(routine, key=lambda each: each.due or date.max),
    ]


def _decision(brief: Briefing, item: Due) -> Decision:
    subject, wording = _WORDING.get(item.code, (Text("other duties", "その他の手続き"), None))
    what, status = item.message, item.status
    if item.code == "appropriation":
        subject, what = _appropriation(item.amount or 0)
    elif item.code == "shortfall_decision" and (chosen := _shortfall_range(brief, item)):
        what = chosen
    elif item.code == "periodic_recalculation" and item.about is None:
        status = "upcoming"
        what = Text(
            "The date of the next recalculation is unknown: the last base date is not recorded.",
            "前回の計算基準日が記録されていないため、次の再計算の期限は不明です。",
        )
    elif wording:
        what = Text(*wording, about=item.about, amount=in_short(item.amount))
    return Decision(subject, what, status, item.due, item.article)


def _adjustment(brief: Briefing) -> list[Decision]:
    """The books keep no duty for it, since nothing records that the benefits were revised."""
    rates = [year.figures["adjustment_rate"] for year in (brief.previous, brief.year) if year]
    now = brief.dossier.state.figures["adjustment_rate"]
    if now is None or brief.is_opening or now == (1 if rates[0] is None else rates[0]):
        return []
    what = Text(
        "Revise the benefits, as the plan's rules provide, to a 調整率 of {rate}. Next year's is {next}.",
        "規約の定めに従い、給付額を調整率{rate}で改定します。翌事業年度の調整率は{next}です。",
        rate=rate(now),
        next=rate(brief.dossier.state.figures["next_adjustment_rate"]),
    )
    when = Text("By the plan's rules", "規約で定める時期")
    return [
        Decision(Text("the revision of benefits", "給付額の改定"), what, "open", None, "規則25条の2", when)
    ]


def _appropriation(amount: int) -> tuple[Text, Text]:
    size = in_short(abs(amount))
    if amount > 0:
        what = Text(
            "Decide the appropriation of the surplus of {x}.", "当年度剰余金{x}の処分を決めます。", x=size
        )
        return Text("the appropriation (剰余金処分)", "剰余金の処分"), what
    what = Text("Decide how the deficit of {x} is met.", "当年度不足金{x}の処理を決めます。", x=size)
    return Text("the deficit (不足金処理)", "不足金の処理"), what


def _shortfall_range(brief: Briefing, item: Due) -> Text | None:
    """In yen: a rounded least amount could be an unlawful one."""
    figures = brief.dossier.state.figures
    least, most = figures["shortfall_contribution_min"], figures["shortfall_contribution_max"]
    if item.about != brief.year.date or least is None or least != item.amount or "附則" in item.article:
        return None
    return Text(
        "Decide and pay a 特例掛金 of {least:,} to {most:,} yen, or adopt a 回復計画.",
        "特例掛金を{least:,}円以上{most:,}円以下で決めて拠出します（回復計画による方法もあります）。",
        least=least,
        most=most,
    )


def decisions_table(brief: Briefing, found: list[Decision]) -> Table:
    title = Text(
        "Decisions and actions needed, as of {day}",
        "決定・対応が必要な事項（{day}時点）",
        day=brief.dossier.agenda.as_of,
    )
    table = Table(title, (Text("By", "期限"), Text("What", "内容"), ARTICLE), key="decisions")
    for each in found[:MOST_DECISIONS]:
        table.rows.append((_deadline(each), each.what, each.article.split(", ")[0]))
    if len(found) > MOST_DECISIONS:
        table.notes.append(_more(len(found) - MOST_DECISIONS))
    if not found:
        table.notes.append(Text("None.", "ありません。"))
    return table


def _deadline(decision: Decision) -> Text:
    if decision.when:
        return decision.when
    if decision.due is None:
        return Text("Unknown", "不明") if decision.status == "upcoming" else Text("Promptly", "速やかに")
    if decision.status == "overdue":
        return Text("{day}, OVERDUE", "{day}（期限超過）", day=decision.due)
    if decision.status == "upcoming":
        return Text("{day}, routine", "{day}（定例）", day=decision.due)
    return Text("{day}", "{day}", day=decision.due)


def decided_table(brief: Briefing) -> Table:
    """If there are too many, those that set contributions are kept."""
    events = [brief.dossier.log.event(seq) for seq in brief.since]
    weighty = sorted(events, key=lambda event: (event.type in ("appropriation", "terms_change"), -event.seq))
    title = Text("Decided since the closing", "決算の後に決まったこと")
    table = Table(title, (Text("Date", "日付"), Text("What", "内容")), key="decided")
    table.rows += [
        (event.date, _decided(brief, event)) for event in events if event in weighty[:MOST_DECIDED]
    ]
    if len(events) > MOST_DECIDED:
        table.notes.append(_more(len(events) - MOST_DECIDED))
    return table


def _decided(brief: Briefing, event: LoggedEvent) -> Text:
    stated, name, details = event.event, choice_label("type", event.type), []
    surplus = brief.year.figures["surplus"]
    if event.type == "appropriation" and isinstance(surplus, int):
        name = (
            Text("deficit (不足金処理)", "不足金処理")
            if surplus < 0
            else Text("appropriation (剰余金処分)", "剰余金処分")
        )
        details.append(
            in_short(abs(surplus)) if surplus else Text("nothing to appropriate", "処分する額はありません")
        )
    if event.type == "plan_transfer":
        details += choice_label("kind", stated["kind"]), choice_label("direction", stated["direction"])
    if isinstance(stated.get("amount"), int):
        details.append(in_short(stated["amount"]))
    if isinstance(amount := stated.get("shortfall_contribution"), int):
        details.append(Text("特例掛金 {x}", "特例掛金{x}", x=in_short(amount)))
    details += _new_contributions(brief, event.seq)
    return (
        Text("{name}: {details}", "{name}：{details}", name=name, details=joined(details, "; "))
        if details
        else name
    )


def _new_contributions(brief: Briefing, seq: int) -> list[Text]:
    """Only a kind that the event set as one level schedule has one yearly amount to tell."""
    told, all_layers = [], brief.dossier.contributions.layers
    for kind in dict.fromkeys(layer.kind for layer in all_layers if layer.seq == seq):
        layers = [layer for layer in all_layers if layer.kind == kind and layer.seq == seq]
        first, term = min(layers, key=lambda layer: layer.start), label(f"{kind}_contribution")
        others = [
            e
            for e in all_layers
            if e.kind == kind and e is not first and (e.until or date.max) >= first.start
        ]
        if others or first.method != "level" or first.yearly_amount is None:
            told.append(Text("{term} revised", "{term}を改定", term=term))
            continue
        until = Text(" to {day}", "{day}まで", day=first.until) if first.until else Text("", "")
        told.append(
            Text(
                "{term} of {x} a year from {start}{until}",
                "{term}は年{x}（{start}から{until}）",
                term=term,
                x=in_short(first.yearly_amount),
                start=first.start,
                until=until,
            )
        )
    return told


def _more(count: int) -> Text:
    return Text(
        "{n} more are in the full report.", "ほかに{n}件あります。詳細な報告書をご覧ください。", n=count
    )
