"""The summary's two tables of amounts: this year beside last, and what moved the result."""

from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal

from ledger.core.glossary import Figure, label, spoken
from ledger.core.text import UNIT, UNKNOWN_TEXT, Text, fiscal_year_name, signed, verbatim
from nenkin.views.board.phrases import rate
from nenkin.views.moments import NOT_MEASURED, moment_heading
from nenkin.views.tables import ITEM, Cell, Table, Value
from projections.briefing import Briefing
from projections.history import Year

_ORDINARY = ("net_assets", "reserve", "separate_reserve", "successor_reserve", "carried_deficit", "surplus")
_SHARING = ("net_assets", "benefit_funds", "unadjusted_benefit_pv", "deterioration_risk", "adjustment_rate")
_IF_ANY = ("successor_reserve", "carried_deficit", "special_contribution_pv")
_RESULT = Text("Surplus, or deficit if negative", "当年度剰余金（△は不足金）")


def years_table(brief: Briefing) -> Table:
    """Both years as closed. A recalculation or the plan's end has a column of its own."""
    years = [year for year in (brief.previous, brief.year) if year]
    later = [m for m in brief.dossier.state.moments if m.kind in ("recalculation", "ending")]
    names = _SHARING if brief.is_risk_sharing else (*_ORDINARY, "minimum_funding", "special_contribution_pv")
    columns = [
        ITEM,
        *(_year_heading(brief, year) for year in years),
        *[Text("Change", "増減")] * (len(years) - 1),
    ]
    title = Text("This year beside last ({u})", "前年度との比較（{u}）", u=UNIT)
    table = Table(
        title if brief.previous else Text("Key figures ({u})", "主な数値（{u}）", u=UNIT),
        (*columns, *map(moment_heading, later)),
        key="beside-last",
    )
    for name in (*names, "interest_rate", "members"):
        closed = [year.figures[name] for year in years]
        values = [*closed, *(moment.figures.get(name) for moment in later)]
        is_optional = name in ("interest_rate", "members")
        if (name in _IF_ANY and not any(values)) or (is_optional and all(value is None for value in values)):
            continue
        cells = [_as_closed(brief, year, name) for year in years]
        cells += [_change(name, *closed)] if brief.previous else []
        cells += [NOT_MEASURED if value is None else _cell(name, value) for value in values[len(years) :]]
        table.rows.append((_RESULT if name == "surplus" else label(name), *cells))
    return table


def _year_heading(brief: Briefing, year: Year) -> Text:
    name = fiscal_year_name(year.fiscal_year)
    if year.months != 12 or year.has_twin:
        name = Text("{y}, {n} months", "{y}（{n}か月）", y=name, n=year.months)
    if year is brief.dossier.history.years[0]:
        return Text("{y}\nopening", "{y}\n開始残高", y=name)
    return Text("{y}\nas closed", "{y}\n決算時", y=name)


def _as_closed(brief: Briefing, year: Year, name: str) -> Cell:
    is_opening = year is brief.dossier.history.years[0]
    is_other_kind = name in _SHARING[1:] and year.figures["benefit_funds"] is None and brief.is_risk_sharing
    return (
        NOT_MEASURED
        if (is_opening and name == "surplus") or is_other_kind
        else _cell(name, year.figures[name])
    )


def _cell(name: str, figure: Figure) -> Cell:
    if name == "members" and isinstance(figure, int):
        return Text("{n:,} people", "{n:,}人", n=figure)
    return rate(figure) if name == "adjustment_rate" else Value(name, figure)


def _change(name: str, then: Figure, now: Figure) -> Cell:
    """A result is itself a change, and a rate is read without one."""
    if name == "surplus" or not isinstance(then, int) or not isinstance(now, int):
        return None
    if name == "members":
        return Text("{n} people", "{n}人", n=signed(f"{now - then:,}"))
    return Value("surplus", now - then)


@dataclass(frozen=True, slots=True)
class Cause:
    name: Text
    about: Text
    amount: Figure


@dataclass(frozen=True, slots=True)
class Causes:
    """`parts` add up to `whole`."""

    parts: list[Cause]
    whole: Cause
    note: Text | None


def causes(brief: Briefing) -> Causes | None:
    found = brief.causes
    if brief.is_opening:
        return None
    name = "funds_margin_change" if brief.is_risk_sharing else "surplus"
    whole = Cause(label(name) if brief.is_risk_sharing else _RESULT, verbatim(""), found[name])
    if found["result_from_the_rest"] is None:
        return _by_balances(brief)
    parts = [
        Cause(
            Text("Investment against the assumed rate", "運用と予定利率の差"),
            _investment(brief),
            found["result_from_investment"],
        )
    ]
    if margin := found.get("result_from_risk_margin"):
        title, about = _MARGIN_USED if isinstance(margin, int) and margin > 0 else _MARGIN_BUILT
        parts.append(Cause(title, about, margin))
    if earlier := found.get("result_before_closing"):
        about = Text(
            "By a recalculation or a movement of the 別途積立金",
            "再計算や別途積立金の取崩しなどで、決算の前に生じた額",
        )
        parts.append(Cause(Text("Booked during the year", "年度中の処理"), about, earlier))
    about = Text(
        "Members, pay, expenses and any change of basis: the remainder",
        "加入者や給与の動き、費用、前提の見直しなど（差引きで求めた額）",
    )
    return Causes(
        [*parts, Cause(Text("The rest", "その他"), about, found["result_from_the_rest"])], whole, None
    )


_MARGIN_BUILT = (
    Text("Added to the margin for risk", "リスクへの備えの積増し"),
    Text(
        "Gains go first to the reserve's margin, not to surplus",
        "利益は、剰余になる前に責任準備金の中の備えに回ります",
    ),
)
_MARGIN_USED = (
    Text("Taken from the margin for risk", "リスクへの備えの取崩し"),
    Text(
        "Losses fall first on the reserve's margin", "損失は、不足になる前に責任準備金の中の備えで吸収します"
    ),
)


def yield_of(brief: Briefing) -> Text:
    figure = brief.causes.get("investment_yield")
    if not isinstance(figure, Decimal):
        return UNKNOWN_TEXT
    return signed(f"{figure.quantize(Decimal('0.001'), ROUND_HALF_UP):.1%}")


def _investment(brief: Briefing) -> Text:
    return Text(
        "A yield of about {actual} a year after fees, against {assumed}",
        "運用利回りは年率で約{actual}（報酬控除後）、予定利率は{assumed}",
        actual=yield_of(brief),
        assumed=spoken("interest_rate", brief.causes["interest_rate"]),
    )


def _reserve_moved(change: int | None) -> Text:
    """Named by its direction, since its sign here is the opposite of that in the table above."""
    if not change:
        return Text("Change in the reserve", "責任準備金の増減")
    if change > 0:
        return Text("Rise in the reserve", "責任準備金の増加")
    return Text("Fall in the reserve", "責任準備金の減少")


def _by_balances(brief: Briefing) -> Causes:
    """Without the year's investment result, the 損益計算書 can still say which side moved."""
    sheet = next(each for each in brief.dossier.statements.worksheets if each.key == "surplus_by_income")
    lines = {line.name: round(line.amount) for line in sheet.lines if line.amount is not None}
    assets, reserve, result = (lines.get(name) for name in ("net_assets_change", "reserve_change", "surplus"))
    parts = [
        Cause(
            Text("Change in net assets", "純資産額の増減"),
            Text(
                "All income, less all outgo",
                "掛金や運用損益などから、給付や費用などを引いた額",
            ),
            assets,
        ),
        Cause(
            _reserve_moved(reserve),
            Text("A rise counts as negative", "増加は不足の要因、減少は剰余の要因です"),
            None if reserve is None else -reserve,
        ),
    ]
    if (
        assets is not None
        and reserve is not None
        and result is not None
        and (rest := result - assets + reserve)
    ):
        about = Text(
            "Movements of the 別途積立金, a deficit cleared, and the like",
            "別途積立金の取崩し・積増し、繰越不足金の処理など",
        )
        parts.append(Cause(Text("The rest", "その他"), about, rest))
    if brief.causes["net_investment_result"] is None:
        why = Text("the closing has no income statement", "決算に損益計算書の科目が記録されていない")
    elif brief.causes["interest_rate"] is None:
        why = Text("the 予定利率 is not recorded", "予定利率が記録されていない")
    else:
        why = Text("last year has no figures to compare", "比べられる前年度の数値がない")
    note = Text(
        "Investment cannot be set against the 予定利率: {why}.",
        "{why}ため、運用と予定利率の差は示せません。",
        why=why,
    )
    return Causes(parts, Cause(_RESULT, verbatim(""), result), note)
