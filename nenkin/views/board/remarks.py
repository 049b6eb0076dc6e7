"""What a reader of the summary must know before relying on it. There is room for a few lines."""

from collections.abc import Iterator

from ledger.core.findings import Finding
from ledger.core.text import Text, fiscal_year_name, joined
from nenkin.views.board.phrases import clipped
from projections.briefing import Briefing

_ROOM = 330  # Japanese characters
_LINE = 60
_LONGEST_REASON = 40
# These bear on whether the figures can be relied on, or on a breach. Any other warning is the office's, and is counted.
_FOR_A_BOARD = (
    "restated_after_sign_off",
    "restated_by_erratum",
    "inside_a_file",
    "valuation_stale",
    "closing_missing",
    "not_approved",
    "needs_correcting",
    "recalculation_overdue",
    "shortfall_decision_overdue",
    "recovery_behind",
    "recovery_expired",
    "conversion_cuts_benefits",
    "ceiling_exceeded",
    "beyond_limit",
    "unit_mistake",
    "reported_differs",
    "accounts_differ",
    "income_differs",
    "opening_unbalanced",
)
# The summary says these in its own words.
_TOLD = (
    "going_concern_failed",
    "going_concern_within_allowance",
    "going_concern_not_evaluated",
    "discontinuance_failed",
    "discontinuance_not_evaluated",
    "shortfall_range",
    "benefits_adjusted",
    "termination_short",
    "exception",
)


def remarks(brief: Briefing) -> list[Text]:
    """Those about the year itself always stand. Warnings follow while they fit, and the rest are counted."""
    findings = brief.dossier.state.findings
    kept = [*_about_the_year(brief), *_exceptions(brief, [f for f in findings if f.code == "exception"])]
    warnings = [f for f in findings if f.severity == "warning" and f.code not in _TOLD]
    weighty = [f.message for code in _FOR_A_BOARD for f in warnings if f.code == code]
    room, left_out = _ROOM - sum(map(_size, kept)), len(warnings) - len(weighty)
    for message in weighty:
        if _size(message) <= room:
            kept.append(message)
            room -= _size(message)
        else:
            left_out += 1
    more = Text(
        "Warnings that are only in the full report: {n}.",
        "本書に載せていない確認事項が{n}件あります。詳細な報告書をご覧ください。",
        n=left_out,
    )
    return [*kept, *[more] * bool(left_out)]


def _size(message: Text) -> int:
    characters = max(len(message.render("ja")), len(message.render("en")) // 2)
    return -(-characters // _LINE) * _LINE


def _about_the_year(brief: Briefing) -> Iterator[Text]:
    year, state = brief.year, brief.dossier.state
    if restated := [each for each in (brief.previous, year) if each and each.restated]:
        yield Text(
            "Restated (訂正あり): the figures of {years} have moved since they were first recorded.",
            "訂正あり：{years}の数値は、最初に記録した後の訂正を反映しています。",
            years=joined((fiscal_year_name(each.fiscal_year) for each in restated), " and ", "と"),
        )
    for each in (brief.previous, year):
        if each and each.months != 12:
            yield Text(
                "{year}, to {end}, lasted {n} months. Bear that in mind when comparing years.",
                "{year}（{end}まで）は{n}か月の事業年度です。年度を比べるときはご注意ください。",
                year=fiscal_year_name(each.fiscal_year),
                end=each.date,
                n=each.months,
            )
    if brief.previous and brief.previous.standard != year.standard:
        yield Text(
            "Last year was on the old standard (旧基準), so its reserve is defined differently.",
            "前年度は旧基準のため、責任準備金の求め方が当年度と異なります。",
        )
    if brief.is_simplified:
        yield Text(
            "The plan is valued on the simplified standard (簡易な基準).",
            "この制度は、簡易な基準で財政計算を行っています。",
        )
    elif year.standard == "old":
        yield Text(
            "The year is on the old standard (旧基準), which has no 財政悪化リスク相当額.",
            "当年度は旧基準（財政悪化リスク相当額を見込まない基準）によっています。",
        )
    yield from [f.message for f in state.findings if f.code == "recalculation_not_reflected"][-1:]


def _exceptions(brief: Briefing, found: list[Finding]) -> Iterator[Text]:
    if not found:
        return
    latest = found[-1]
    event = brief.dossier.log.event(latest.seq or 1)
    reason = "、".join(dict.fromkeys(each["reason"] for each in event.event.get("exceptions", ())))
    others = len({finding.seq for finding in found}) - 1
    yield Text(
        "The event of {day} breaks a statutory limit{article}, as a stated exception. The reason: {reason}{others}",
        "{day}の記録は、法令の限度{article}を超える例外として扱っています。理由：{reason}{others}",
        day=event.date,
        article=Text(" ({a})", "（{a}）", a=latest.article) if latest.article else "",
        reason=clipped(reason, _LONGEST_REASON),
        others=Text(" (earlier exceptions: {n})", "（例外はほかに{n}件）", n=others) if others else "",
    )
