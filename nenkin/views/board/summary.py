"""The two pages for a board, put together."""

from dataclasses import dataclass, replace

from ledger.core.glossary import choice_label
from ledger.core.notation import Notation
from ledger.core.text import UNIT, Text, fiscal_year_name
from nenkin.views.board.decisions import decided_table, decisions, decisions_table
from nenkin.views.board.figures import Causes, causes, years_table
from nenkin.views.board.phrases import sum_of
from nenkin.views.board.remarks import remarks
from nenkin.views.board.story import story
from nenkin.views.board.verdicts import Verdict, verdicts
from nenkin.views.charts import Picture, box_pictures, history_charts
from nenkin.views.tables import Table
from projections.briefing import Briefing

YEARS_OF_TREND = 10
_HALF_A_PAGE = 380, 200


@dataclass(frozen=True, slots=True)
class Summary:
    sentences: list[Text]
    tests: list[tuple[Verdict, Verdict | None]]  # this year's, and last year's
    years: Table
    causes: Causes | None
    box: Picture | None
    about_the_box: list[Text]
    trend: list[Picture]
    decisions: Table
    decided: Table
    remarks: list[Text]


def summary(brief: Briefing) -> Summary:
    found, history = decisions(brief), brief.dossier.history
    last = verdicts(brief.previous) if brief.previous else (None, None)
    box = next(iter(box_pictures(brief.year.figures, None)), None)
    if box:
        year = fiscal_year_name(brief.year.fiscal_year)
        box.title = Text("Funding position at the end of {y} ({u})", "{y}末の積立状況（{u}）", y=year, u=UNIT)
    charts = history_charts(replace(history, years=history.years[-YEARS_OF_TREND:]), _HALF_A_PAGE)
    return Summary(
        story(brief, found),
        list(zip(verdicts(brief.year), last, strict=True)),
        years_table(brief),
        causes(brief),
        box,
        _about_the_box(brief) if box else [],
        charts[:1] + charts[1:][-1:] if brief.is_risk_sharing else charts[:2],
        decisions_table(brief, found),
        decided_table(brief),
        remarks(brief),
    )


def for_a_board(brief: Briefing, chosen: Notation) -> Notation:
    """百万円, unless 千円 was asked for, or the plan is so small that millions would leave two digits."""
    assets = brief.year.figures["net_assets"]
    size = max(abs(v) for v in (assets, brief.year.figures["reserve"], 0) if isinstance(v, int))
    if chosen.amounts != "yen":
        return chosen
    return replace(chosen, amounts="million" if size >= 10**8 else "thousand" if size >= 10**5 else "yen")


def _about_the_box(brief: Briefing) -> list[Text]:
    figures = brief.year.figures
    if brief.is_risk_sharing:
        return [
            Text(
                "Left: the funds. Right: the benefits, and the risk.",
                "左は給付の財源、右は給付の見込みとリスクへの備えです。",
            ),
            Text(
                "The contribution is fixed. Funds below the benefits cut them; funds above the whole right raise them.",
                "掛金は固定です。財源が調整前給付現価を下回れば給付を減らし、右の合計を上回れば増やします。",
            ),
        ]
    sides = Text(
        "Left: the assets, and contributions to come. Right: what they must cover.",
        "左は積立金と今後の掛金、右はそれで賄う債務などです。",
    )
    position = choice_label("position", figures["position"])
    if figures["uncovered"]:
        state = Text(
            "It is {position}: assets and contributions are {x} short of the liability and the 別途積立金.",
            "{position}の状態です。積立金と今後の掛金は、数理債務と別途積立金の合計に{x}届きません。",
            position=position,
            x=sum_of(figures["uncovered"]),
        )
    elif figures["unallocated"]:
        state = Text(
            "It is {position}: the left covers the right, with {x} to spare.",
            "{position}の状態です。右をすべて賄ったうえで、{x}の余裕があります。",
            position=position,
            x=sum_of(figures["unallocated"]),
        )
    elif figures["additional_contribution_pv"]:
        state = Text(
            "It is {position}: the liability is covered. Of the risk, {x} would fall to further contributions.",
            "{position}の状態です。債務は賄えていますが、リスクのうち{x}は、必要になれば追加の掛金で賄う部分です。",
            position=position,
            x=sum_of(figures["additional_contribution_pv"]),
        )
    else:
        state = Text(
            "It is {position}: the two sides agree.",
            "{position}の状態で、左右がつり合っています。",
            position=position,
        )
    return [sides, state]
