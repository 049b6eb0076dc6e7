"""Whose the 最低積立基準額 is, and the payments to come."""

from collections.abc import Mapping

from ledger.core.glossary import TERMS, Figure, label
from ledger.core.text import Text, verbatim
from nenkin.valuation.cash_flows import CashFlows
from nenkin.valuation.result import Summary
from nenkin.valuation.totals import MINIMUM_PARTS
from nenkin.views.charts import Picture, axis_ticks, unit_for
from nenkin.views.tables import Value

_YEARS_DRAWN = 60
_GROUPS = (
    Text("Pensioners", "年金受給者"),
    Text("Deferred members", "受給待期脱退者"),
    Text("Active, with pension rights", "加入者（年金受給資格者）"),
    Text("Other active members", "加入者（一時金受給資格者）"),
)


def valuation_charts(summary: Summary) -> list[Picture]:
    charts = summary.cash_flows and _cash_flows(summary.cash_flows), _minimum(summary.figures)
    return [chart for chart in charts if chart]


def _yen(figure: Figure) -> int:
    return figure if isinstance(figure, int) else 0


def _minimum(figures: Mapping[str, Figure]) -> Picture | None:
    amounts = [_yen(figures[name]) for name in MINIMUM_PARTS]
    if not any(amounts):
        return None
    name = "minimum_funding_before" if figures["unrecognised_amount"] else "minimum_funding"
    words = Text(TERMS[name].en.capitalize(), TERMS[name].ja)
    title = Text("{name} by status (yen)", "{name}の内訳（円）", name=words)
    picture, left = Picture(title, 640, 190), 180
    for row, (group, amount) in enumerate(zip(_GROUPS, amounts, strict=True)):
        y, width = 14 + 44 * row, 340 * amount / max(amounts)
        picture.add("text", "name end", group, x=left - 8, y=y + 18)
        picture.add("rect", "box minimum_funding", x=left, y=y, width=width, height=28)
        picture.add("text", "amount", Value("amount", amount), x=left + width + 6, y=y + 18)
    return picture


def _cash_flows(flows: CashFlows) -> Picture | None:
    years = flows.years[:_YEARS_DRAWN]
    pensions, lump_sums, income = (
        [max(_yen(year[name]), 0) for year in years]
        for name in ("pension_outgo", "lump_sum_outgo", "contribution_inflow")
    )
    largest = max(*income, *map(sum, zip(pensions, lump_sums, strict=True)))
    if not largest:
        return None
    size, unit = unit_for(largest)
    title = Text("Expected benefits and contributions ({u})", "給付と掛金の見込み（{u}）", u=unit)
    picture, (left, right, top, bottom) = Picture(title, 640, 270), (56, 620, 14, 232)
    ticks = [tick for tick in axis_ticks(0, largest / size) if tick >= 0]
    scale, step = (bottom - top) / (ticks[-1] * size), (right - left) / max(len(years), 10)
    for tick in ticks:
        y = bottom - tick * size * scale
        picture.add("line", "grid", x1=left, y1=y, x2=right, y2=y)
        picture.add("text", "axis end", verbatim(f"{tick:,.10g}"), x=left - 6, y=y + 4)
    for n, (pension, lump_sum) in enumerate(zip(pensions, lump_sums, strict=True)):
        x = left + step * n
        for name, amount, below in (("pension_outgo", pension, 0), ("lump_sum_outgo", lump_sum, pension)):
            if amount:
                y, height = bottom - (below + amount) * scale, amount * scale
                picture.add("rect", f"box {name}", x=x + step * 0.1, y=y, width=step * 0.8, height=height)
        if n == 0 or (n + 1) % 5 == 0:
            picture.add("text", "axis middle", verbatim(str(n + 1)), x=x + step / 2, y=bottom + 18)
    picture.add(
        "text",
        "axis end",
        Text("Years from the valuation date", "計算基準日からの年数"),
        x=right,
        y=bottom + 34,
    )
    picture.legend += [(f"box {name}", label(name)) for name in ("pension_outgo", "lump_sum_outgo")]
    if any(income):
        points = [
            (left + step * (n + 0.5), bottom - amount * scale) for n, amount in enumerate(income) if amount
        ]
        picture.add("polyline", "line second", points=" ".join(f"{x:.1f},{y:.1f}" for x, y in points))
        for x, y in points[::5]:
            picture.add("rect", "marker second", x=x - 3.5, y=y - 3.5, width=7, height=7)
        picture.legend.append(("second", label("contribution_inflow")))
    if len(flows.years) > len(years):
        picture.legend.append(
            ("", Text("The first {n} years.", "{n}年目までを表示しています。", n=len(years)))
        )
    return picture
