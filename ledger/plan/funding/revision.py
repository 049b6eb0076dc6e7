"""What a later event changes about the latest year-end: never its verdicts, but what follows from them."""

from collections.abc import Callable
from datetime import date

from ledger.core.findings import Notice
from ledger.core.glossary import field_label
from ledger.core.quantity import UNKNOWN, Quantity
from ledger.core.text import joined
from ledger.core.worksheet import BookedFacts, Facts
from ledger.events.fiscal import Recalculation, Valuation
from ledger.events.parts import Outlook
from ledger.plan.errata import SCALED_BASE
from ledger.plan.funding import discontinuance
from ledger.plan.funding.shortfall_decision import recheck_decision
from ledger.plan.funding.year_end import OF_THE_YEAR, follow_up, remember_base
from ledger.plan.posting import Posting
from ledger.plan.reserve.moved_assets import ASSETS_MOVE
from ledger.rules.discontinuance import STANDARD

_BENEFITS_MOVE = (*ASSETS_MOVE, "benefit_change")
# These describe the plan at the base date. A recalculation's other numbers of the year restate the year-end.
_CENSUS = ("members", "payroll", "annual_normal_contribution")
_RESTATED = tuple(
    name
    for name in (*Valuation.number_fields(), *Outlook.number_fields())
    if name in OF_THE_YEAR and name not in (*_CENSUS, "floor_rate")
)


def enter_recalculated_inputs(post: Posting, event: Recalculation, base_date: date) -> None:
    stated = event.numbers()
    if base_date != post.before.valuation_date:
        post.forget(*_CENSUS)
    post.state(**{name: stated.get(name) for name in _CENSUS})


def remember_recalculated_base(post: Posting, event: Recalculation, base_date: date, *, scales: bool) -> None:
    """`scales`: later years may scale their 最低積立基準額 from this base."""
    books, stated = post.books, event.numbers()
    stands = base_date == books.year_end and event.trigger not in _BENEFITS_MOVE
    base = Facts(
        books.footing if stands else {}, **{n: post.here(stated[n]) for n in _RESTATED if n in stated}
    )
    base |= {name: post.facts[name] for name in ("members", "actuarial_liability")}
    if event.minimum_funding is None and base["minimum_funding_scaled"].value:
        base["minimum_funding"] = UNKNOWN  # 規則65条 wants it calculated in full at the base date
        post.meets_erratum(SCALED_BASE)
    if scales and not base["minimum_funding"].known:
        post.warn(NO_BASE_TO_SCALE)
    remember_base(post, base, base_date)


def revise_after_late_recalculation(post: Posting, event: Recalculation) -> None:
    """Its figures are of an earlier date, so only its contributions count towards the latest year's 特例掛金."""
    books, stated = post.books, event.numbers()
    books.reshaped = books.reshaped or event.trigger in _BENEFITS_MOVE
    if unused := [
        name for name in Outlook.model_fields if name in stated or (name == "sections" and event.sections)
    ]:
        post.warn(INPUT_NOT_USED, fields=joined(map(field_label, unused)))
    if not books.footing["funding_shortfall"].positive:
        return
    if event.trigger in _BENEFITS_MOVE:
        post.warn(MINIMUM_NOT_RESTATED, day=books.year_end)
    if books.schedules != post.before.schedules:
        _note_stale(post, [n for n in ("next_contributions", "next_asset_change") if books.footing[n].known])
        follow_up(post)
        recheck_decision(post)


def revise_after_recalculation(
    post: Posting,
    event: Recalculation,
    base_date: date,
    valued: Facts,
    by_kind: Callable[[Facts, Facts], None],
) -> None:
    """規則58条1項1号: the amount, the exemption and the ceiling go by the recalculated figures, in `valued`."""
    books, stated = post.books, event.numbers()
    revised = {name: post.here(stated[name]) for name in _RESTATED if name in stated}
    reshaped, at_year_end = event.trigger in _BENEFITS_MOVE, base_date == books.year_end
    if not at_year_end:
        books.reshaped = books.reshaped or reshaped
        return
    if event.trigger in ASSETS_MOVE:
        names = ("net_assets", "actuarial_assets", "actuarial_liability", "exceptional_contribution_pv")
        revised |= {name: valued[name] for name in names}
    year, short = Facts(books.footing, **revised), books.footing["funding_shortfall"].positive
    if reshaped or event.minimum_funding is not None:
        year.pop("minimum_funding_scaled", None)
    if reshaped and event.minimum_funding is None:
        year.pop("minimum_funding", None)
    by_kind(year, valued)
    _restate_outlook(post, year, revised)
    new_contributions = books.schedules != post.before.schedules
    if short and new_contributions:
        _note_stale(
            post,
            [n for n in ("next_contributions", "next_asset_change") if year[n].known and n not in revised],
        )
    if not (
        revised
        or reshaped
        or event.sections
        or (new_contributions and (short or post.facts["ceiling_excess"].positive))
    ):
        return
    for name in (*(name for name in revised if name in stated and name in _RESTATED), "minimum_funding"):
        post.carry(name, year[name])
    if year["minimum_funding"].known:
        discontinuance.remember_ratio(post, year, base_date)
    books.footing = BookedFacts(year)
    if books.year_inputs is not None:
        kept = None if "closing_minimum_funding" in post.facts else books.year_inputs.sections
        books.year_inputs = books.year_inputs.model_copy(update={"sections": event.sections or kept})
        discontinuance.check_sections(post, year, event.sections, event.unit_size)
        follow_up(post)
        recheck_decision(post)


def _restate_outlook(post: Posting, year: Facts, revised: dict[str, Quantity]) -> None:
    """What the closing stated about next year falls away if the recalculation changes its footing."""
    old = post.books.footing["minimum_funding"]
    if old.known and year["minimum_funding"].value != old.value:
        post.default("closing_minimum_funding", old)
        if "previous_minimum_funding" not in revised:
            # The standard's own example: last year's amount moves in the same proportion.
            scaled = year["previous_minimum_funding"] * year["minimum_funding"] / old
            year["previous_minimum_funding"] = post.here(scaled.yen)
        if "next_minimum_funding" not in revised:
            year.pop("next_minimum_funding", None)
    if "next_asset_change" not in revised and {"next_contributions", "next_benefits", "next_yield"} & set(
        revised
    ):
        year.pop("next_asset_change", None)


def _note_stale(post: Posting, names: list[str]) -> None:
    if names:
        post.warn(OUTLOOK_NOT_RESTATED, fields=joined(map(field_label, names)))


NO_BASE_TO_SCALE = Notice(
    "no_base_to_scale",
    "規則65条",
    "The recalculation states no 最低積立基準額 calculated at its base date, so later closings "
    "cannot scale theirs from it.",
    "計算基準日の最低積立基準額の入力がないため、以後の決算では最低積立基準額を比率で求められません。",
)
INPUT_NOT_USED = Notice(
    "input_not_used",
    STANDARD,
    "{fields} is not used, since a later valuation is in the books. State it in that closing.",
    "計算基準日より後の評価が帳簿にあるため、{fields}は使っていません。その決算に入力してください。",
)
OUTLOOK_NOT_RESTATED = Notice(
    "outlook_not_restated",
    STANDARD,
    "The closing's {fields} is still used, though the contributions have changed. As a rule it is restated.",
    "掛金が変わりましたが、決算で入力した{fields}をそのまま使っています。原則として再計算後の掛金で見込み直します。",
)
MINIMUM_NOT_RESTATED = Notice(
    "outlook_not_restated",
    "規則58条1項1号",
    "The range of the 特例掛金 still rests on the 最低積立基準額 as closed at {day}, but is to reflect this "
    "recalculation's benefits. If the actuary's amount is outside it, record that with an exception.",
    "特例掛金の上限・下限は{day}の決算の最低積立基準額のままですが、本来はこの再計算後の給付を反映します。"
    "年金数理人の算定した額が範囲外になる場合は、例外として記録してください。",
)
