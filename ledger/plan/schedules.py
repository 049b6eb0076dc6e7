"""From a stated schedule to its layers, within the limits of its own method."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from math import floor

from ledger.events.schedules import Exceptional, Finite, Level, Schedule
from ledger.plan.posting import Posting, said
from ledger.rules import amortisation
from ledger.rules.amortisation import PLACES, ROUNDING
from ledger.rules.annuity import discount
from ledger.rules.calendar import day_at, end_of, start_of
from ledger.rules.glossary import choice_label, field_label, label
from ledger.rules.layers import (
    ACTUARIAL_LEVEL,
    FOREVER,
    LEVEL,
    Basis,
    ContributionKind,
    DecliningLayer,
    Layer,
    LevelLayer,
    last_end,
    value_going_on,
    worth,
    yearly_base,
)
from ledger.rules.quantity import UNKNOWN, ZERO, Quantity, quantity, rounded_down, rounded_up
from ledger.rules.text import Text
from ledger.rules.worksheet import Facts, Sheet, missing_inputs

_FIELD_OF = {"fixed": "amount", "payroll": "rate", "member": "per_member"}

# What only some methods read.
_READ_BY = {
    "share": ("declining_balance",),
    "lump_sum_finish": ("declining_balance",),
    "steps": ("stepped",),
    **dict.fromkeys(("rate", "per_member", "amount", "growth"), ("level", "flexible", "stepped")),
}


def exact_years(years: Decimal) -> Fraction:
    """A term written as 1年1か月 or 1.0833 is thirteen months exactly."""
    months = Fraction(years) * 12
    return Fraction(round(months), 12) if round((months - round(months)) * 1000) == 0 else Fraction(years)


@dataclass(frozen=True, slots=True)
class Design:
    """One schedule being set. `binding`: the law's limits apply, as they do not to an opening's."""

    post: Posting
    kind: ContributionKind
    spec: Finite
    day: date  # the base date, whose end is time zero
    start: Fraction
    amount: Quantity  # to be funded; unknown if the stated level alone decides
    old_pv: Quantity = ZERO  # of the old layers that go on
    binding: bool = True
    between_valuations: bool = (
        False  # a 掛金変更: the limits that the old layers set apply to a 財政計算 only
    )

    @property
    def field(self) -> str:
        return f"{self.kind}_contribution"

    @property
    def at(self) -> Fraction:
        return end_of(self.day)

    @property
    def basis(self) -> Basis:
        return next(iter(self.spec.levels()), self.spec.basis or "fixed")

    def article(self, item: int) -> str:
        return f"規則46条1項{item}号" if self.kind == "special" else f"規則46条の2第1項第{item}号"

    def facts(self, **more: Quantity | Fraction | None) -> Facts:
        spec = self.spec
        delay = 0 if spec.immediate else max(self.start - self.at, Fraction(0))
        return self.post.facts.plus(
            amount_to_fund=self.amount,
            old_contribution_pv=self.old_pv,
            delay_years=delay,
            growth=spec.growth,
            **more,
        )

    def beside(self, layers: Iterable[Layer]) -> Design:
        """With these old layers going on, which leaves less for the new one to fund."""
        sheet = value_going_on(layers, self.post.facts, self.at)
        if not self.lacks(sheet["old_contribution_pv"]) and sheet["old_contribution_pv"].value:
            self.post.adopt(sheet)
        return replace(self, old_pv=self.post.here(sheet["old_contribution_pv"]))

    @property
    def nothing_to_fund(self) -> bool:
        return Quantity(Fraction(1, 2)).exceeds(self.amount - self.old_pv) and not self.spec.levels()

    def adopt(self, sheet: Sheet) -> None:
        sheet.caption = label(self.field)
        self.post.adopt(sheet)

    def lacks(self, result: Quantity) -> bool:
        if result.known:
            return False
        why = Text(
            "the schedule of the {f} is calculated from it, and it is unknown or zero",
            "{f}の算定に必要ですが、不明または0です",
            f=field_label(self.field),
        )
        for name in missing_inputs(result) or ["payroll" if self.basis == "payroll" else "members"]:
            self.post.require(f"{self.field}_pv" if name == "amount_to_fund" else name, why)
        return True

    def needs(self, name: str, why: Text, article: str | None = None) -> None:
        message = Text("State {f}: {why}.", "{f}を入力してください。{why}。", f=field_label(name), why=why)
        self.post.object("missing_figure", message, article, f"{self.field}.{name}")


def layers_of(design: Design) -> tuple[Layer, ...] | None:
    """None, with objections, if the schedule cannot be set."""
    spec = design.spec
    if not well_formed(design.post, spec, design.field, design.basis) or not design.old_pv.known:
        return None
    if isinstance(spec, Exceptional):
        layer = level_layer(design, end_of(spec.until) - design.start)
        return None if layer is None else (layer,)
    assert isinstance(spec, Schedule)
    if spec.method == "declining_balance":
        return _declining(design, spec)
    years = _term(design, spec)
    if years is None:
        return None
    if spec.method == "stepped":
        return _stepped(design, spec, years)
    layer = level_layer(design, years)
    if layer is not None and spec.method == "flexible":
        layer = with_upper_limit(design, layer)
    return None if layer is None else (layer,)


def well_formed(post: Posting, spec: Level, field: str, basis: Basis) -> bool:
    known = len(post.objections)
    stated = {*spec.levels(), getattr(spec, "basis", None) or basis}
    for step in getattr(spec, "steps", None) or ():
        stated |= set(step.levels())
    if stated != {basis}:
        message = Text(
            "A contribution is a rate of payroll, an amount per member or a fixed amount: state one of them.",
            "掛金は、給与比例、1人あたり定額、固定額のどれか1つで入力します。",
        )
        post.object("mixed_basis", message, "法55条4項2号", field)
    if basis == "fixed" and getattr(spec, "growth", None):
        message = Text(
            "A fixed amount does not change with payroll or headcount.",
            "固定額の掛金には、給与や加入者数の変動を見込みません。",
        )
        post.object("wrong_method", message, field=f"{field}.growth")
    if isinstance(spec, Schedule):
        unread = [
            name
            for name, methods in _READ_BY.items()
            if getattr(spec, name) is not None and spec.method not in methods
        ]
        for name in unread + ["basis"] * (
            spec.method == "declining_balance" and spec.basis not in (None, "fixed")
        ):
            message = Text(
                "{f} is not read by the method “{method}”.",
                "{f}は「{method}」では使いません。",
                f=field_label(name),
                method=choice_label("method", spec.method),
            )
            post.object("wrong_method", message, field=f"{field}.{name}")
    return len(post.objections) == known


def _term(design: Design, spec: Schedule) -> Fraction | None:
    """As stated; or, for a stated level, however long it takes to pay off the amount."""
    if spec.years:
        return exact_years(spec.years)
    levels, facts = spec.levels(), design.facts()
    if spec.years is None and levels and spec.method != "stepped" and design.amount.known:
        per_year, v = facts["payments_per_year"], discount(facts["interest_rate"], quantity(spec.growth or 0))
        yearly = quantity(levels[design.basis]) * yearly_base(Sheet("", facts), design.basis, per_year)
        factor = (design.amount - facts["old_contribution_pv"]) / (yearly * v ** facts["delay_years"])
        years = amortisation.solved_term(factor, v, per_year, arrears=design.post.books.terms.arrears).value
        if years is not None and 0 < years <= 150:
            return Fraction(years) + max(design.at - design.start, Fraction(0))
    design.needs("years", Text("it must be above zero", "0より長い期間が必要です"), design.article(1))
    return None


def level_layer(design: Design, years: Fraction) -> LevelLayer | None:
    post, spec, basis = design.post, design.spec, design.basis
    terms, stated = post.books.terms, quantity(spec.levels().get(basis))
    running = years - max(design.at - design.start, Fraction(0))
    if running <= 0:
        message = Text(
            "The schedule ends before it has anything left to pay.",
            "この掛金の終了日が、適用開始日または基準日以前です。",
        )
        post.object("schedule_ended", message, field=design.field)
        return None
    sheet = amortisation.level_contribution(
        design.facts(years=running), basis, spec.rounding, arrears=terms.arrears
    )
    derived, actuarial = sheet[LEVEL[basis]], sheet[ACTUARIAL_LEVEL[basis]]
    if design.lacks(
        sheet["factor"] * sheet["payments_per_year"] if stated.known and not design.amount.known else derived
    ):
        return None
    if derived.known:
        design.adopt(sheet)
    if stated.known and derived.known and design.binding:
        # Rounding may leave the 特別掛金 a little short and the リスク対応掛金 a little over, and no more.
        least, most = (
            (None, rounded_up(actuarial, PLACES[basis]))
            if design.kind == "risk"
            else (amortisation.rule_level(actuarial, basis, None), None)
        )
        post.within(LEVEL[basis], stated, least, most, ROUNDING, f"{design.field}.{_FIELD_OF[basis]}")
        if design.kind == "special" and stated.exceeds(
            rounded_up(actuarial * Fraction(101, 100), PLACES[basis])
        ):
            message = Text(
                "The stated 特別掛金 of {stated} is more than the {needed} that pays off the liability over its term.",
                "入力した特別掛金{stated}は、過去勤務債務の額をその期間で償却するのに必要な{needed}を上回っています。",
                stated=said(LEVEL[basis], stated),
                needed=said(LEVEL[basis], derived),
            )
            post.warn("special_contribution_differs", message, design.article(1))
    return LevelLayer(
        design.kind,
        spec.method if isinstance(spec, Schedule) and spec.method != "declining_balance" else "level",
        basis,
        max(stated.otherwise(derived).value or 0, 0),
        design.start,
        design.start + years,
        terms.payments_per_year or 1,
        post.seq,
        terms.arrears,
        quantity(spec.growth).value or 0,
        actuarial=actuarial.value,
    )


def with_upper_limit(design: Design, layer: LevelLayer) -> LevelLayer:
    """The level that would pay off the same amount over the shortest term."""
    years = layer.end - layer.start
    shortest = min(Fraction(amortisation.shortest_term(design.kind, years)), years)
    facts = design.post.facts
    exact = replace(
        layer, level=layer.level if layer.actuarial is None or design.spec.levels() else layer.actuarial
    )
    upper = worth([exact], facts, layer.start) / worth(
        [replace(layer, level=1, end=layer.start + shortest)], facts, layer.start
    )
    upper = amortisation.rule_level(upper, layer.basis, design.spec.rounding)
    if design.post.sheets and design.post.sheets[-1].key == "new_contribution":
        sheet = design.post.sheets[-1]
        sheet.given("shortest_years", shortest, design.article(2))
        sheet.given(
            LEVEL[layer.basis], Quantity(upper.value), design.article(2), caption=Text("upper limit", "上限")
        )
    return replace(layer, upper=upper.value)


def _declining(design: Design, spec: Schedule) -> tuple[Layer, ...] | None:
    post, facts = design.post, design.facts(share=quantity(spec.share))
    if spec.share is None:
        design.needs(
            "share",
            Text("the method is a fixed share of the balance", "定率の方法に必要です"),
            design.article(3),
        )
        return None
    least, most = (post.law.value(f"share_{bound}", design.day) for bound in ("min", "max"))
    if not post.within("share", spec.share, least, most, design.article(3), f"{design.field}.share"):
        return None
    start = max(design.start, design.at)
    sheet = amortisation.declining_contribution(facts)
    if design.lacks(sheet["yearly_amount"] + sheet["interest_rate"]):
        return None
    balance, normal = sheet["balance"].yen or 0, post.books.yearly("normal", start)
    special_end = (last_end(post.books.layers("special")) or start) if design.kind == "risk" else start
    if (
        design.kind == "risk"
        and "special" not in post.books.schedules
        and post.facts["special_contribution_pv"].value
    ):
        special_end = FOREVER

    def small(amount: int) -> bool:
        return normal.known and not Quantity(amount).exceeds(normal)

    if spec.years is not None:
        if design.kind == "risk" and small(balance) and spec.years:
            # Small enough for a lump sum, but it must outlast the 特別掛金 (実務基準 第3節2(5)).
            layer = level_layer(design, exact_years(spec.years))
            return None if layer is None else (layer,)
        message = Text(
            "A declining balance has no stated term: it follows from the share.",
            "定率の方法では期間を入力しません。割合から決まります。",
        )
        post.object("wrong_method", message, design.article(3), f"{design.field}.years")
        return None
    if spec.lump_sum_finish and not normal.known:
        post.require(
            "annual_normal_contribution",
            Text("a lump-sum finish is judged against it", "一括償却の判定に必要です"),
            design.article(3),
        )
    rate = post.facts["interest_rate"]
    balances, finishes = amortisation.declining_balances(
        balance,
        quantity(spec.share),
        rate,
        lambda year, left: spec.lump_sum_finish is not False and small(left) and start + year >= special_end,
    )
    if not finishes and balances[-1] > 100:
        message = Text(
            "At this interest rate the share never pays the balance off.",
            "この予定利率では、この割合で残高が減りません。",
        )
        post.object("never_paid_off", message, design.article(3), f"{design.field}.share")
        return None
    if finishes:
        sheet.given("implied_years", len(balances), "実務基準 第3節2(4)")
    if finishes and spec.lump_sum_finish is None:
        message = Text(
            "The last {amount} is paid in one sum from {day}. If the plan's rules do not say so, "
            "state `lump_sum_finish: no`.",
            "残高{amount}は{day}からの年度に一括して拠出するものとしています。規約にその定めがなければ、「一括償却する」を「いいえ」にしてください。",
            amount=said("amount", balances[-1]),
            day=day_at(start + len(balances) - 1),
        )
        post.inform("lump_sum_assumed", message, design.article(3))
    design.adopt(sheet)
    share = Fraction(spec.share)
    return (
        DecliningLayer(
            design.kind,
            share,
            rate.value or 0,
            balances,
            not finishes,
            start,
            start + len(balances),
            post.seq,
        ),
    )


def _stepped(design: Design, spec: Schedule, years: Fraction) -> tuple[Layer, ...] | None:
    """Steps with no level of their own are equal, and as large as it takes to fund the amount."""
    post, basis, article, steps = design.post, design.basis, design.article(4), spec.steps or ()
    stated = [quantity(step.levels().get(basis)) for step in steps]
    solving = not any(level.known for level in stated)
    if (
        not spec.levels()
        or not steps
        or any(s.start is None for s in steps)
        or not (solving or all(s.known for s in stated))
    ):
        why = Text(
            "give the first level, and each step's start with either every step's level or none",
            "最初の掛金と、各引上げの適用開始日が必要です。引上げ後の掛金は、全部入力するか全部省略します",
        )
        design.needs("steps", why, article)
        return None
    first = level_layer(replace(design, amount=UNKNOWN), years)
    moments = [start_of(step.start) for step in steps if step.start]
    if first is None or not _steps_on_time(design, moments, first.end):
        return None
    units = [replace(first, level=1, start=moment, role="step", actuarial=None) for moment in moments]
    wanted = design.amount - design.old_pv
    if solving:
        exact = (wanted - worth([first], post.facts, design.at)) / worth(units, post.facts, design.at)
        if design.lacks(exact):
            return None
        rises = [(rounded_down if design.kind == "risk" else rounded_up)(exact, PLACES[basis])] * len(steps)
    else:
        rises = [
            later - earlier for earlier, later in zip([Quantity(first.level), *stated], stated, strict=False)
        ]
    level = Quantity(first.level)
    for index, rise in enumerate(rises):
        least, most = level + Fraction(10) ** -PLACES[basis], level + rises[index - 1] if index else None
        level = level + rise
        if not post.within(LEVEL[basis], level, least, most, article, f"{design.field}.steps"):
            return None
    layers = (first, *(replace(unit, level=rise.value or 0) for unit, rise in zip(units, rises, strict=True)))
    if design.binding:
        slack = worth([replace(first, level=Fraction(10) ** -PLACES[basis])], post.facts, design.at)
        risk = design.kind == "risk"
        lowest, highest = (
            None if risk else rounded_up(wanted - slack / 2),
            rounded_down(wanted + slack) if risk else None,
        )
        pv = worth(layers, post.facts, design.at).yen
        post.within(f"{design.field}_pv", pv, lowest, highest, f"{article}ロ", f"{design.field}.steps")
    return layers


def _steps_on_time(design: Design, moments: list[Fraction], end: Fraction) -> bool:
    post, article = design.post, f"{design.article(4)}イ"
    latest = design.start + (post.law.value("step_years_max", design.day).value or 0)
    wrong = amortisation.irregular_step(design.start, moments)
    if wrong is not None:
        message = Text(
            "The step of {day} is out of rhythm. Steps come at equal intervals, the first no later than the rest.",
            "{day}の引上げが定期的ではありません。引上げは等間隔とし、初回までの期間はその間隔以内とします。",
            day=day_at(moments[wrong]),
        )
    elif moments[-1] > latest or moments[-1] >= end:
        message = Text(
            "The last step, on {day}, is too late. The latest lawful date is {latest}.",
            "最後の引上げ（{day}）が遅すぎます。認められる最も遅い日は{latest}です。",
            day=day_at(moments[-1]),
            latest=day_at(min(latest, end - Fraction(1, 12))),
        )
    else:
        return True
    post.object("outside_limit", message, article, f"{design.field}.steps")
    return False


def whole_months(years: Quantity, *, up: bool = False) -> Quantity:
    """A limit on a term as a plan's rules would put it."""
    if years.value is None:
        return years
    months = years.value * 12
    return Quantity(
        Fraction(-floor(-months + Fraction(1, 10**6)) if up else floor(months + Fraction(1, 10**6)), 12)
    )
