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
from projections.history import History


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
# A リスク分担型企業年金 has one contribution, and benefits that are adjusted until the sides agree.
_SHARING = (
    ("actuarial_assets", "risk_sharing_contribution_pv", "additional_contribution_pv"),
    ("benefit_pv", "deterioration_risk"),
)
_SHORT_NAMES = {
    "risk_sharing_contribution_pv": Text("Contributions 掛金収入現価", "掛金収入現価"),
    "benefit_pv": Text("Adjusted benefits 調整後の給付現価", "調整後の給付現価"),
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
    amounts = {name: figures[name] for side in _sides(figures) for name in side}
    known = {name: amount for name, amount in amounts.items() if isinstance(amount, int) and amount >= 0}
    return known if len(known) == len(amounts) else {}


def _box_picture(title: Text, figures: Mapping[str, Figure], tallest: int) -> Picture:
    boxes, words = _boxes(figures), dict(_SHORT_NAMES)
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
    if isinstance(unadjusted := figures["unadjusted_benefit_pv"], int):
        level = max(bottom - unadjusted * scale, 4.0)
        picture.add("line", "unadjusted", x1=320, y1=level, x2=420, y2=level)
        picture.legend.append(
            (
                "unadjusted",
                Text(
                    "dashed line: 調整前給付現価, {amount:,} yen. 調整率 {rate}",
                    "破線は調整前給付現価（{amount:,}円）、調整率は{rate}",
                    amount=unadjusted,
                    rate=figures["adjustment_rate"],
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


def history_charts(history: History, frame: tuple[int, int] = (640, 270)) -> list[Picture]:
    def series(name: str) -> list[float | None]:
        return [
            float(v) if isinstance(v := year.figures[name], int | Decimal) else None for year in history.years
        ]

    years = [(FiscalYear(year.fiscal_year), year.months != 12) for year in history.years]
    # The band is one of 数理上資産額: market value may lie outside it while the plan is in balance.
    assets = "net_assets" if series("net_assets") == series("actuarial_assets") else "actuarial_assets"
    amounts = {
        name: series(name) for name in (assets, "reserve", "balanced_assets_min", "balanced_assets_max")
    }
    largest = max((abs(v) for values in amounts.values() for v in values if v is not None), default=0)
    size, unit = unit_for(largest)
    scaled = {name: [None if v is None else v / size for v in values] for name, values in amounts.items()}
    ratios = {name: series(name) for name in ("going_concern_ratio", "discontinuance_ratio")}
    sharing = {name: series(name) for name in ("adjustment_rate", "funded_share")}
    charts = [
        _line_chart(
            Text(
                "{assets}, reserve and the balanced band ({unit})",
                "{assets}・責任準備金と財政均衡の範囲（{unit}）",
                assets=Text(TERMS[assets].en.capitalize(), TERMS[assets].ja),
                unit=unit,
            ),
            frame,
            years,
            scaled,
        ),
        _line_chart(Text("Funding ratios", "積立比率"), frame, years, ratios, threshold=1),
        _line_chart(Text("Adjustment rate (調整率)", "調整率の推移"), frame, years, sharing, threshold=1),
    ]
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
    years: list[tuple[FiscalYear, bool]],
    series: dict[str, list[float | None]],
    threshold: float | None = None,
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

    lows, highs = series.pop("balanced_assets_min", []), series.pop("balanced_assets_max", [])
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
        year, is_odd = years[index]
        picture.add("text", "axis middle", year, x=x(index), y=bottom + 18)
        if is_odd:
            picture.add("text", "axis middle", verbatim("*"), x=x(index), y=bottom + 30)
    picture.add("text", "axis end", Text("Fiscal year", "年度"), x=right, y=bottom + 34)
    for style, (name, values) in zip(("first", "second"), series.items(), strict=True):
        _draw_line(picture, style, values, x, y)
        words = TERMS[name].label
        if all(value is None for value in values):
            words = Text("{name}: unknown", "{name}（不明）", name=words)
        picture.legend.append((style, words))
    if any(low is not None for low in lows):
        picture.legend.append(
            ("band", Text("assets that are in balance (財政均衡)", "財政均衡となる積立金の範囲"))
        )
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
