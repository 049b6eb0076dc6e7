"""Alternatives tried on a plan's real books. Nothing here is ever stored."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from ledger.core.findings import Finding, Problem
from ledger.core.glossary import Figure, Kind, as_figure, spoken
from ledger.core.quantity import ZERO, Quantity, rounded_down, total
from ledger.core.text import Text, yen
from ledger.events.fiscal import Closing, FiscalEvent, Recalculation
from ledger.events.schedules import Schedule
from ledger.plan.books import Books
from ledger.plan.evolve import Step, evolve
from ledger.plan.funding.unreflected import books_at
from ledger.plan.kinds import kind_of
from ledger.plan.reported import new_contributions_start
from ledger.rules.calendar import start_of
from ledger.rules.law import Statutes
from projections.viewpoint import Report

MARGINS = ("margin_before_deficit", "margin_before_recalculation", "margin_before_breach")
_CUT = "margin_before_benefit_cut"
_AS_STATED = Text("As stated", "入力どおり")


@dataclass(frozen=True, slots=True)
class Alternative:
    """One that the ledger would refuse has `problems` and no figures."""

    key: str
    title: Text
    figures: dict[str, Figure]
    findings: tuple[Finding, ...] = ()
    problems: tuple[Problem, ...] = ()


@dataclass(frozen=True, slots=True)
class Margins:
    """How far a closing's net assets can fall, all else equal. None: the test cannot be evaluated."""

    date: date
    net_assets: int
    figures: dict[str, int | None]
    shares: dict[str, Figure]  # the same, as shares of the net assets
    already_crossed: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Comparison(Report):
    alternatives: tuple[Alternative, ...]
    margins: Margins | None
    findings: tuple[Finding, ...] = ()  # about the books that it starts from


def figures_with_cost(books: Books, on: date) -> dict[str, Figure]:
    """`on` is the day from which the new contributions are in force."""
    supplementary = total(
        ZERO, *(books.yearly(kind, start_of(on)) for kind in ("special", "risk", "exceptional"))
    )
    whole = supplementary + books.yearly("normal", start_of(on))
    return books.figures(on=on) | {"supplementary_cost": supplementary.yen, "yearly_cost": whole.yen}


def reserve_choices(step: Step, statutes: Statutes) -> tuple[Alternative, ...]:
    """The choice in the standard's examples Ⅰ and Ⅲ: release the 別途積立金, keep it, or add to it."""
    event = step.entry.event
    assert isinstance(event, Recalculation)
    balance = (
        (books_at(step.before, event.base_date or event.date) or step.before).facts["separate_reserve"].yen
    )
    if not kind_of(step.valued).may_retain_reserve:
        return (_alternative("as_stated", _AS_STATED, step, ()),)
    # Amounts that were worked out for one choice would be wrong for the others.
    reworked = {
        "special_contribution_pv": None,
        "reported": None,
        "special_contribution": _unpriced(event.special_contribution),
    }
    if event.risk_funding is not None or event.added_risk_funding is not None:
        reworked |= {"risk_contribution_pv": None, "risk_contribution": _unpriced(event.risk_contribution)}
    choices = [
        ("release", Text("Release (取崩し)", "取り崩す"), 0, False),
        ("retain", Text("Retain (留保)", "留保する"), balance, False),
        ("top_up", Text("Retain and top up (積増し)", "留保して積み増す"), balance, True),
    ]
    tried = [
        _tried(
            step,
            key,
            title,
            event.model_copy(update={**reworked, "retained_reserve": kept, "top_up": top_up}),
            statutes,
        )
        for key, title, kept, top_up in choices
    ]
    if event.retained_reserve is not None:
        tried.insert(0, _alternative("as_stated", _AS_STATED, step, ()))
    return tuple(tried)


def _unpriced(schedule: Schedule | None) -> Schedule | None:
    """The same method and term, with its level left to be calculated. A stepped one keeps its first level."""
    if schedule is None or not (schedule.levels() and schedule.years):
        return schedule
    if schedule.steps:
        steps = tuple(
            step.model_copy(update=dict.fromkeys(("rate", "per_member", "amount"))) for step in schedule.steps
        )
        return schedule.model_copy(update={"steps": steps})
    basis = next(iter(schedule.levels()))
    return schedule.model_copy(update={"basis": basis, **dict.fromkeys(("rate", "per_member", "amount"))})


def _tried(step: Step, key: str, title: Text, event: Recalculation, statutes: Statutes) -> Alternative:
    trial, notes = _instead(step, event, statutes), []
    terms = [
        p
        for p in trial.objections
        if p.field == "special_contribution.years" and isinstance(p.nearest, Decimal)
    ]
    if terms and event.special_contribution:
        years = Decimal(round(Decimal(str(terms[0].nearest)) * 12)) / 12
        schedule = event.special_contribution.model_copy(update={"years": years})
        event = event.model_copy(update={"special_contribution": schedule})
        trial = _instead(step, event, statutes)
        message = Text(
            "The 予定償却期間 is changed to the nearest that this choice allows, {years}.",
            "予定償却期間は、この案で認められる最も近い{years}に変えて計算しています。",
            years=spoken("years", terms[0].nearest),
        )
        notes.append(Finding("term_adjusted", "info", message, terms[0].article))
    cap = trial.after.facts["risk_funding_cap"].yen
    if cap is not None and (event.risk_funding or 0) > cap:
        trial = _instead(step, event.model_copy(update={"risk_funding": cap}), statutes)
        message = Text(
            "The リスク対応額 is lowered to this choice's cap, {cap}.",
            "リスク対応額は、この案の上限{cap}に引き下げて計算しています。",
            cap=yen(cap),
        )
        notes.append(Finding("risk_funding_lowered", "info", message, "規則46条の2第1項第1号"))
    return _alternative(key, title, trial, tuple(notes))


def _alternative(key: str, title: Text, step: Step, notes: tuple[Finding, ...]) -> Alternative:
    if step.objections:
        return Alternative(key, title, {}, notes, step.objections)
    figures = figures_with_cost(step.valued, new_contributions_start(step.entry.event))
    return Alternative(key, title, figures, (*notes, *step.findings))


def _instead(step: Step, event: FiscalEvent, statutes: Statutes) -> Step:
    return evolve(step.before, replace(step.entry, event=event), statutes)


def margins(step: Step, statutes: Statutes) -> Margins:
    """Found by closing the year again with lower assets, so that every rule of the plan applies.

    A stated 数理上資産額 falls yen for yen with the market value; one that is smoothed here is smoothed again.
    """
    event, facts = step.entry.event, step.after.facts
    assert isinstance(event, Closing)

    def after_fall(fall: int) -> Books:
        stated = None if event.actuarial_assets is None else max(event.actuarial_assets - fall, 0)
        lower = {"net_assets": event.net_assets - fall, "actuarial_assets": stated, "sections": None}
        return _instead(step, event.model_copy(update=lower), statutes).after

    tests: dict[str, Callable[[Books], Figure]] = {
        MARGINS[0]: lambda books: (
            None if not books.facts["surplus"].known else (0 - books.facts["surplus"]).positive
        ),
        MARGINS[1]: lambda books: books.figure("recalculation_required"),
        MARGINS[2]: lambda books: (
            None if not books.facts["funding_shortfall"].known else books.facts["funding_shortfall"].positive
        ),
        _CUT: _cuts_benefits,
    }
    tests = {name: tests[name] for name in kind_of(step.after).margins}
    # Inside the band the reserve moves with the assets, and a reported one cannot be moved.
    reserve_is_fixed = (facts["actuarial_liability"] + facts["deterioration_risk"]).known or facts[
        "deterioration_risk"
    ].value == 0
    found: dict[str, int | None] = {}
    for name, crossed in tests.items():
        usable = reserve_is_fixed or name in (MARGINS[2], _CUT)
        found[name] = _largest_fall(crossed, after_fall, event.net_assets) if usable else None
    shares = {
        name: as_figure(Kind.SHARE, rounded_down(Quantity(fall) / event.net_assets, 4).value)
        for name, fall in found.items()
    }
    return Margins(
        event.date,
        event.net_assets,
        found,
        shares,
        tuple(name for name in tests if tests[name](step.after)),
    )


def _cuts_benefits(books: Books) -> bool | None:
    gap = books.facts["unadjusted_benefit_pv"] - books.facts["benefit_funds"]
    return gap.positive if gap.known else None


def _largest_fall(crossed: Callable[[Books], Figure], after: Callable[[int], Books], most: int) -> int | None:
    safe, unsafe = -1, most + 1
    while unsafe - safe > 1:
        middle = (safe + unsafe) // 2
        safe, unsafe = (middle, unsafe) if crossed(after(middle)) is False else (safe, middle)
    return None if unsafe <= most and crossed(after(unsafe)) is None else max(safe, 0)
