"""The standard's box diagram and the charts over the years, as shapes for the SVG template.

Lines differ in dash and marker and carry their names, so that nothing rests on colour alone.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import groupby
from math import ceil, floor, log10

from ledger.core.glossary import TERMS, Figure
from ledger.core.notation import Notation
from ledger.core.text import UNIT, Text, signed, verbatim
from nenkin.views.tables import Cell, FiscalYear, Value
from projections.explanation import Transition
from projections.history import History, Year


@dataclass(frozen=True, slots=True)
class Shape:
    tag: str
    attributes: dict[str, object]
    words: Cell = None


@dataclass(slots=True)
class Picture:
    title: Text
    width: int
    height: int
    shapes: list[Shape] = field(default_factory=list)
    legend: list[tuple[str, Text]] = field(default_factory=list)

    def notation(self, chosen: Notation) -> Notation:
        return chosen if self.title.names_unit else chosen.in_yen

    def add(self, tag: str, style: str, words: Cell = None, **attributes: float | str) -> None:
        rounded = {
            name: round(value, 1) if isinstance(value, float) else value for name, value in attributes.items()
        }
        self.shapes.append(Shape(tag, {"class": style, **rounded}, words))


# From the bottom up, as the standard draws them.
_LEFT = (
    "actuarial_assets",
    "special_contribution_pv",
    "risk_contribution_pv",
    "additional_contribution_pv",
    "uncovered",
)
_RIGHT = ("unallocated", "separate_reserve", "successor_reserve", "net_liability", "deterioration_risk")
# The 給付財源 of a リスク分担型企業年金 against its band. What lies below or above the band adjusts the benefits.
_SHARING = (
    ("actuarial_assets", "risk_sharing_contribution_pv", "uncovered", "additional_contribution_pv"),
    ("unadjusted_benefit_pv", "deterioration_risk", "unallocated"),
)
_SHARING_NAMES = {
    "risk_sharing_contribution_pv": Text("Contributions 掛金収入現価", "掛金収入現価"),
    "uncovered": Text("Short: lowers the 調整率", "不足（調整率が下がる）"),
    "additional_contribution_pv": Text("Risk not funded", "リスクのうち未手当ての額"),
    "unadjusted_benefit_pv": Text("Benefits 調整前給付現価", "調整前給付現価"),
    "unallocated": Text("Over: raises the 調整率", "超過（調整率が上がる）"),
}
_SHORT_NAMES = {
    "actuarial_assets": Text("Assets 積立金", "積立金"),
    "special_contribution_pv": Text("Special 特別掛金収入現価", "特別掛金収入現価"),
    "risk_contribution_pv": Text("Risk リスク対応掛金収入現価", "リスク対応掛金収入現価"),
    "additional_contribution_pv": Text("Additional 追加拠出可能額現価", "追加拠出可能額現価"),
    "uncovered": Text("Shortfall 不足", "不足"),
    "unallocated": Text("Surplus 剰余", "剰余"),
    "separate_reserve": Text("Separate reserve 別途積立金", "別途積立金"),
    "successor_reserve": Text("Successor 承継事業所償却積立金", "承継事業所償却積立金"),
    "net_liability": Text("Liability 数理債務", "数理債務"),
    "deterioration_risk": Text("Risk 財政悪化リスク相当額", "財政悪化リスク相当額"),
}
_LESS_EXCEPTIONAL = Text("数理債務 less 特例掛金収入現価", "数理債務－特例掛金収入現価")
_SMOOTHED = Text("Smoothed 数理上資産額", "積立金（数理上資産額）")


def box_pictures(figures: Mapping[str, Figure], recalculation: Transition | None) -> list[Picture]:
    """Before and after a recalculation on one scale, and the present if it has moved on since."""
    states = {Text("Funding position ({u})", "積立状況（{u}）", u=UNIT): figures}
    if recalculation:
        before, after = recalculation.before, recalculation.after
        pair = {
            Text(
                "Before the recalculation, seq {n} ({u})",
                "再計算（連番{n}）の前（{u}）",
                u=UNIT,
                n=recalculation.seq,
            ): before,
            Text(
                "After the recalculation, seq {n} ({u})",
                "再計算（連番{n}）の後（{u}）",
                u=UNIT,
                n=recalculation.seq,
            ): after,
        }
        states = pair | (states if _boxes(figures) != _boxes(after) else {})
    drawable = {title: boxes for title, state in states.items() if (boxes := _boxes(state))}
    tallest = max(
        (sum(boxes[name] for name in _sides(states[title])[0]) for title, boxes in drawable.items()),
        default=0,
    )
    return [_box_picture(title, states[title], tallest) for title in drawable if tallest]


def _sides(figures: Mapping[str, Figure]) -> tuple[tuple[str, ...], tuple[str, ...]]:
    return (_LEFT, _RIGHT) if figures["benefit_funds"] is None else _SHARING


def _boxes(figures: Mapping[str, Figure]) -> dict[str, int]:
    """Empty if the valuation is not known in full."""
    amounts = {name: figures[name] for side in _sides(figures) for name in side} | _gaps_to_the_band(figures)
    known = {name: amount for name, amount in amounts.items() if isinstance(amount, int) and amount >= 0}
    return known if len(known) == len(amounts) else {}


def _gaps_to_the_band(figures: Mapping[str, Figure]) -> dict[str, int]:
    match figures["benefit_funds"], figures["unadjusted_benefit_pv"], figures["deterioration_risk"]:
        case int(funds), int(benefits), int(risk):
            return {
                "uncovered": max(benefits - funds, 0),
                "additional_contribution_pv": min(max(benefits + risk - funds, 0), risk),
                "unallocated": max(funds - benefits - risk, 0),
            }
    return {}


def _box_picture(title: Text, figures: Mapping[str, Figure], tallest: int) -> Picture:
    boxes, words = _boxes(figures), _SHORT_NAMES | (_SHARING_NAMES if _sides(figures) is _SHARING else {})
    if figures["exceptional_contribution_pv"]:
        words["net_liability"] = _LESS_EXCEPTIONAL
    if figures["actuarial_assets"] != figures["net_assets"]:
        words["actuarial_assets"] = _SMOOTHED
    left, right = _sides(figures)
    if sum(boxes[name] for name in left) != sum(boxes[name] for name in right):
        # With smoothed assets, a 剰余金処分 moves the 別途積立金 while the reserve stands.
        title = Text(
            "{title}. The sides differ: the 追加拠出可能額現価 is that of the last valuation",
            "{title}　※追加拠出可能額現価は直近の評価時の額のため、左右は一致しません",
            title=title,
        )
    picture, bottom, scale = Picture(title, 640, 300), 285.0, 270 / tallest
    for names, x, outward in ((left, 220, -1), (right, 320, 1)):
        y, middles = bottom, []
        shown = [name for name in names if boxes[name]]
        for name in shown:
            height = boxes[name] * scale
            y -= height
            picture.add("rect", f"box {name}", x=x, y=y, width=100, height=height)
            middles.append(y + height / 2)
        edge = 320 + outward * 100
        for name, middle, at in zip(shown, middles, _spread(middles, 32, 18, bottom - 6), strict=True):
            side = "end" if outward < 0 else "start"
            picture.add("line", "leader", x1=edge, y1=middle, x2=edge + outward * 14, y2=at)
            picture.add("text", f"name {side}", words[name], x=edge + outward * 18, y=at - 2)
            picture.add(
                "text", f"amount {side}", Value("amount", boxes[name]), x=edge + outward * 18, y=at + 12
            )
    if isinstance(rate := figures["adjustment_rate"], Decimal):
        picture.legend.append(
            (
                "",
                Text(
                    "調整率 {rate:.4f}, to four places", "調整率 {rate:.4f}（小数第5位を四捨五入）", rate=rate
                ),
            )
        )
    return picture


def _spread(wanted: Sequence[float], gap: float, top: float, bottom: float) -> list[float]:
    """Label heights from the bottom up, moved apart where they would overlap."""
    placed: list[float] = []
    for y in wanted:
        placed.append(min(y, placed[-1] - gap if placed else bottom))
    for index in reversed(range(len(placed))):
        placed[index] = max(placed[index], top if index == len(placed) - 1 else placed[index + 1] + gap)
    return placed


Series = list[float | None]
_BAND = ("balanced_assets_min", "balanced_assets_max")
_IN_BALANCE = Text("assets that are in balance (財政均衡)", "財政均衡となる積立金の範囲")


def history_charts(history: History, frame: tuple[int, int] = (640, 270)) -> list[Picture]:
    """The first is of the amounts that matter to the plan's present kind."""
    ordinary = [year for year in history.years if year.figures["benefit_funds"] is None]
    sharing = [year for year in history.years if year.figures["benefit_funds"] is not None]
    # Under リスク分担型 the reserve is the assets and both ratios are 1, so those years would say nothing there.
    shares_now = bool(sharing) and sharing[-1] is history.years[-1] and len(sharing) > 1
    own = _ordinary_charts(history.years if len(ordinary) > 1 or not shares_now else (), frame)
    funds, rate = _sharing_charts(history.years if len(sharing) > 1 else (), frame)
    charts = [funds, *own, rate] if shares_now else [*own, funds, rate]
    for chart in filter(None, charts):
        chart.legend += [
            (
                "",
                Text(
                    "*{year}: {months} months to {end}",
                    "＊{year}年度は{end}までの{months}か月",
                    year=y.fiscal_year,
                    months=y.months,
                    end=y.date,
                ),
            )
            for y in history.years
            if y.months != 12
        ]
    return [chart for chart in charts if chart]


def _ordinary_charts(years: Sequence[Year], frame: tuple[int, int]) -> list[Picture | None]:
    # The band is one of 数理上資産額: market value may lie outside it while the plan is in balance.
    at_market = _series(years, "net_assets") == _series(years, "actuarial_assets")
    assets = "net_assets" if at_market else "actuarial_assets"
    unit, amounts = _scaled({name: _series(years, name) for name in (assets, "reserve", *_BAND)})
    title = Text(
        "{assets}, reserve and the balanced band ({unit})",
        "{assets}・責任準備金と財政均衡の範囲（{unit}）",
        assets=Text(TERMS[assets].en.capitalize(), TERMS[assets].ja),
        unit=unit,
    )
    ratios = {name: _series(years, name) for name in ("going_concern_ratio", "discontinuance_ratio")}
    return [
        _line_chart(title, frame, years, amounts),
        _line_chart(Text("Funding ratios", "積立比率"), frame, years, ratios, threshold=1),
    ]


def _sharing_charts(years: Sequence[Year], frame: tuple[int, int]) -> list[Picture | None]:
    lows, risks = _series(years, "unadjusted_benefit_pv"), _series(years, "deterioration_risk")
    highs = [
        None if low is None or risk is None else low + risk for low, risk in zip(lows, risks, strict=True)
    ]
    lines = {"benefit_funds": _series(years, "benefit_funds"), "unadjusted_benefit_pv": lows}
    unit, amounts = _scaled(lines | dict(zip(_BAND, (lows, highs), strict=True)))
    title = Text(
        "Funds for benefits against their band ({unit})", "給付財源と調整前給付現価（{unit}）", unit=unit
    )
    band = Text("funds at which the 調整率 is 1", "調整率が1となる給付財源の範囲")
    # With phasing the rate that is paid is not the one that it heads for.
    is_phased = _series(years, "next_adjustment_rate") != _series(years, "adjustment_rate")
    names = "adjustment_rate", "next_adjustment_rate" if is_phased else "funded_share"
    rates = {name: _series(years, name) for name in names}
    return [
        _line_chart(title, frame, years, amounts, band=band),
        _line_chart(Text("Adjustment rate (調整率)", "調整率の推移"), frame, years, rates, threshold=1),
    ]


def _series(years: Sequence[Year], name: str) -> Series:
    return [float(v) if isinstance(v := year.figures[name], int | Decimal) else None for year in years]


def _scaled(amounts: dict[str, Series]) -> tuple[Text, dict[str, Series]]:
    largest = max((abs(v) for values in amounts.values() for v in values if v is not None), default=0)
    size, unit = unit_for(largest)
    return unit, {name: [None if v is None else v / size for v in values] for name, values in amounts.items()}


_UNITS = (
    (10**8, Text("100 million yen", "億円")),
    (10**6, Text("million yen", "百万円")),
    (10**3, Text("thousand yen", "千円")),
    (1, Text("yen", "円")),
)


def unit_for(largest: float) -> tuple[int, Text]:
    return next((size, unit) for size, unit in _UNITS if largest >= size * 10 or size == 1)


def _line_chart(
    title: Text,
    frame: tuple[int, int],
    years: Sequence[Year],
    series: dict[str, Series],
    threshold: float | None = None,
    band: Text = _IN_BALANCE,
) -> Picture | None:
    known = [v for values in series.values() for v in values if v is not None]
    if len(years) < 2 or not known:
        return None
    picture, (left, right, top, bottom) = Picture(title, *frame), (56, frame[0] - 20, 14, frame[1] - 38)
    ticks = axis_ticks(min(*known, threshold or known[0]), max(*known, threshold or known[0]))

    def x(index: int) -> float:
        return left + 16 + (right - left - 32) * index / (len(years) - 1)

    def y(value: float) -> float:
        return bottom - (bottom - top) * (value - ticks[0]) / (ticks[-1] - ticks[0])

    lows, highs = (series.pop(name, []) for name in _BAND)
    half = min((x(1) - x(0)) / 2, 16)
    for index, (low, high) in enumerate(zip(lows, highs, strict=True)):
        if low is not None and high is not None:
            picture.add(
                "rect",
                "band",
                x=x(index) - half,
                y=y(high),
                width=2 * half,
                height=max(y(low) - y(high), 1.5),
            )
    for tick in ticks:
        picture.add(
            "line", "threshold" if tick == threshold else "grid", x1=left, y1=y(tick), x2=right, y2=y(tick)
        )
        picture.add(
            "text",
            "axis end",
            signed(f"{tick:.2f}" if threshold else f"{tick:,.10g}"),
            x=left - 6,
            y=y(tick) + 4,
        )
    for index in range(len(years) - 1, -1, -ceil(len(years) / ((right - left) // 43))):
        picture.add("text", "axis middle", FiscalYear(years[index].fiscal_year), x=x(index), y=bottom + 18)
        if years[index].months != 12:
            picture.add("text", "axis middle", verbatim("*"), x=x(index), y=bottom + 30)
    picture.add("text", "axis end", Text("Fiscal year", "年度"), x=right, y=bottom + 34)
    for style, (name, values) in zip(("first", "second"), series.items(), strict=True):
        _draw_line(picture, style, values, x, y)
        words = TERMS[name].label
        if all(value is None for value in values):
            words = Text("{name}: unknown", "{name}（不明）", name=words)
        picture.legend.append((style, words))
    if any(low is not None for low in lows):
        picture.legend.append(("band", band))
    return picture


def _draw_line(
    picture: Picture,
    style: str,
    values: list[float | None],
    x: Callable[[int], float],
    y: Callable[[float], float],
) -> None:
    """An unknown year breaks the line: nothing is interpolated."""
    for is_known, run in groupby(enumerate(values), lambda item: item[1] is not None):
        points = [(x(index), y(value)) for index, value in run if is_known and value is not None]
        if len(points) > 1:
            picture.add("polyline", f"line {style}", points=" ".join(f"{a:.1f},{b:.1f}" for a, b in points))
        for a, b in points:
            if style == "first":
                picture.add("circle", "marker first", cx=a, cy=b, r=3.5)
            else:
                picture.add("rect", "marker second", x=a - 3.5, y=b - 3.5, width=7, height=7)


def axis_ticks(low: float, high: float) -> list[float]:
    span = high - low or abs(high) / 10 or 1
    magnitude = 10.0 ** floor(log10(span / 4))
    step = max(next(m * magnitude for m in (1, 2, 5, 10) if span / (m * magnitude) <= 6), 0.01)
    first, last = floor(low / step - 0.05), ceil(high / step + 0.05)
    return [round(n * step, 6) for n in range(first, last + 1)]
