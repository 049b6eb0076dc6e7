"""A year in three plain sentences: its result, its tests, and what has to be decided."""

from collections.abc import Sequence
from decimal import Decimal

from ledger.core.glossary import Figure, spoken
from ledger.core.text import Text, fiscal_year_name, joined
from nenkin.views.board.decisions import Decision
from nenkin.views.board.phrases import rate, sum_of
from nenkin.views.board.verdicts import Outcome, Verdict, verdicts
from projections.briefing import Briefing

# How a clause ends in the middle of a sentence, and at its end.
_CLAUSES: dict[Outcome, tuple[str, str, str]] = {
    "passed": ("is passed", "は満たしており", "は満たしています"),
    "tolerated": (
        "shows a shortfall that is within the allowance",
        "は不足があるものの許容範囲内で",
        "は不足があるものの許容範囲内です",
    ),
    "failed": ("is failed", "には抵触しており", "には抵触しています"),
    "unknown": (
        "cannot be evaluated for lack of a figure",
        "は数値が足りないため未判定で",
        "は数値が足りないため判定できません",
    ),
}


def story(brief: Briefing, decisions: Sequence[Decision]) -> list[Text]:
    return [*outcome(brief), _to_decide(brief, decisions)]


def outcome(brief: Briefing) -> list[Text]:
    return [ending(brief), result(brief)] if brief.dossier.state.ended else [result(brief), tests(brief)]


def since(brief: Briefing) -> list[Text]:
    """So that a failed test is not taken for an unanswered one."""
    if brief.recalculated_on is None or brief.dossier.state.ended:
        return []
    return [
        Text(
            "The contributions were recalculated on {day}. ",
            "その後、{day}に掛金の再計算を行いました。",
            day=brief.recalculated_on,
        )
    ]


def result(brief: Briefing) -> Text:
    figures = brief.year.figures
    surplus = figures["surplus"]
    values = {"year": fiscal_year_name(brief.year.fiscal_year), "assets": sum_of(figures["net_assets"])}
    if brief.is_opening:
        return Text(
            "The books open at the end of {year} with net assets of {assets}; no closing is recorded yet.",
            "{year}末の開始残高は純資産額{assets}で、その後の決算はまだ記録されていません。",
            **values,
        )
    if brief.is_risk_sharing:
        told = _adjustment(figures["adjustment_rate"])
    elif not isinstance(surplus, int):
        told = Text("; its result is unknown", "当年度の剰余・不足は、数値が足りず不明です")
    elif surplus > 0:
        told = Text(" and a surplus of {x}", "当年度は{x}の剰余となりました", x=sum_of(surplus))
    elif surplus < 0:
        told = Text(" and a deficit of {x}", "当年度は{x}の不足となりました", x=sum_of(surplus))
    else:
        told = Text(" and neither surplus nor deficit", "当年度は剰余も不足も生じませんでした")
    return Text(
        "{year} closed with net assets of {assets}{change}{outcome}{carried}.",
        "{year}末の純資産額は{assets}{change}で、{outcome}{carried}。",
        carried=_carried(brief),
        change=_change(brief),
        outcome=told,
        **values,
    )


def _change(brief: Briefing) -> Text:
    now, then = brief.year.figures["net_assets"], brief.previous and brief.previous.figures["net_assets"]
    if not isinstance(now, int) or not isinstance(then, int) or now == then:
        return Text("", "")
    if now > then:
        return Text(" (up {x})", "（前年度末より{x}増）", x=sum_of(now - then))
    return Text(" (down {x})", "（前年度末より{x}減）", x=sum_of(now - then))


def _carried(brief: Briefing) -> Text:
    """A year's surplus must not hide a deficit that is still carried (規則112条)."""
    held, carried, surplus = (
        brief.year.figures[n] for n in ("separate_reserve", "carried_deficit", "surplus")
    )
    if not (isinstance(held, int) and isinstance(carried, int) and isinstance(surplus, int)) or not carried:
        return Text("", "")
    left = carried - held - surplus
    return (
        Text(", leaving a deficit of {x} to carry", "（繰り越す不足金は{x}）", x=sum_of(left))
        if left > 0
        else Text("", "")
    )


def _adjustment(figure: Figure) -> Text:
    if not isinstance(figure, Decimal):
        return Text("; its 調整率 is unknown", "給付の調整率は不明です")
    if figure == 1:
        return Text(
            "; the 調整率 is 1, so benefits are as designed",
            "給付の調整率は1（規約どおりの給付）となりました",
        )
    if figure < 1:
        return Text(
            "; a 調整率 of {r} sets benefits below their design",
            "給付の調整率は{r}（規約の額より減額）となりました",
            r=rate(figure),
        )
    return Text(
        "; a 調整率 of {r} sets benefits above their design",
        "給付の調整率は{r}（規約の額より増額）となりました",
        r=rate(figure),
    )


def tests(brief: Briefing) -> Text:
    first, second = both = verdicts(brief.year)
    if brief.is_opening:
        return Text(
            "The funding ratios are {a} (継続基準) and {b} (非継続基準); the tests are run from the next closing.",
            "積立比率は継続基準が{a}、非継続基準が{b}で、財政検証の判定は次の決算から行います。",
            a=spoken(first.ratio_name, first.ratio),
            b=spoken(second.ratio_name, second.ratio),
        )
    if first.outcome == second.outcome == "passed" and brief.is_risk_sharing:
        return Text(
            "A risk-sharing plan adjusts its benefits to its funds, so it passes both funding tests.",
            "リスク分担型企業年金は給付を財源に合わせて調整するため、継続基準と非継続基準をどちらも満たしています。",
        )
    a, b = map(_with_ratio, both)
    if first.outcome == second.outcome == "passed":
        return Text("It passes both tests: {a} and {b}.", "{a}と{b}を、どちらも満たしています。", a=a, b=b)
    if first.outcome == second.outcome == "failed":
        return Text("It fails both tests: {a} and {b}.", "{a}と{b}の両方に抵触しています。", a=a, b=b)
    if first.outcome == second.outcome:
        return Text(
            "Neither {a} nor {b} can be evaluated, for lack of figures.",
            "{a}と{b}は、数値が足りないため判定できません。",
            a=a,
            b=b,
        )
    middle, end = _CLAUSES[first.outcome], _CLAUSES[second.outcome]
    ja = "は満たしていますが" if (first.outcome, second.outcome) == ("passed", "failed") else middle[1]
    return Text(
        "{a} {x}; {b} {y}.", "{a}{x}、{b}{y}。", a=a, b=b, x=Text(middle[0], ja), y=Text(end[0], end[2])
    )


def _with_ratio(verdict: Verdict) -> Text:
    if verdict.ratio is None:
        return verdict.name
    ratio = spoken(verdict.ratio_name, verdict.ratio)
    return Text("{name} at {ratio}", "{name}（積立比率{ratio}）", name=verdict.name, ratio=ratio)


def ending(brief: Briefing) -> Text:
    state = brief.dossier.state
    figures, day = state.figures, state.ended
    if figures["residual_assets"] is None:
        return Text(
            "On {day} the plan went into another, and its books ended.",
            "この制度は{day}に他の制度へ移行し、積立金を引き継ぎました。",
            day=day,
        )
    how = Text("was dissolved", "解散") if state.plan_form == "fund" else Text("ended", "終了")
    owed = figures["termination_contribution"]
    lump_sum = (
        Text(
            "the employers pay the {x} by which they fall short of the 最低積立基準額",
            "最低積立基準額に足りない{x}を事業主が一括して拠出します",
            x=sum_of(owed),
        )
        if owed
        else Text("they cover the 最低積立基準額", "最低積立基準額を満たしています")
    )
    return Text(
        "The plan {how} on {day} with net assets of {assets}; {lump_sum}.",
        "この制度は{day}に{how}しました。その日の純資産額は{assets}で、{lump_sum}。",
        how=how,
        day=day,
        assets=sum_of(figures["net_assets"]),
        lump_sum=lump_sum,
    )


def _to_decide(brief: Briefing, decisions: Sequence[Decision]) -> Text:
    done = joined(since(brief), "", "")
    subjects = list(dict.fromkeys(each.subject for each in decisions if each.status != "upcoming"))
    if not subjects:
        return Text(
            "{done}Nothing awaits a decision, beyond the routine.",
            "{done}定例の手続きを除き、決定や対応が必要な事項はありません。",
            done=done,
        )
    named = joined(subjects[:3])
    if len(subjects) > 3:
        named = Text("{named} and more", "{named}など", named=named)
    return Text(
        "{done}A decision or an action is needed on {named} (see page 2).",
        "{done}{named}について決定や対応が必要です（2ページ）。",
        done=done,
        named=named,
    )
