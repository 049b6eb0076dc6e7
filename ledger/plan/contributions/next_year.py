"""Next year's contributions by the schedules, for the amount of a 特例掛金 (規則58条3項; 実務基準 第4節2(3))."""

from datetime import date
from fractions import Fraction

from ledger.core.quantity import ZERO, Quantity, total
from ledger.core.worksheet import Facts, Sheet
from ledger.plan.contributions.running import FUNDED
from ledger.plan.errata import RATE_CUT_LAYER
from ledger.plan.posting import Posting
from ledger.rules.annuity import annuity, discount
from ledger.rules.calendar import end_of
from ledger.rules.discontinuance import STANDARD
from ledger.rules.layers import ContributionKind, DecliningLayer, Layer, PartKey, key_of, worth, yearly_amount


def fill_next_contributions(post: Posting, facts: Facts, day: date) -> None:
    """Unless they are stated."""
    if facts["next_contributions"].known:
        return
    sheet = Sheet("next_contributions")
    kinds: tuple[ContributionKind, ...] = ("normal", *FUNDED)
    lines = [
        sheet.given(f"annual_{kind}_contribution", Quantity(_expected(post, kind, day).yen)) for kind in kinds
    ]
    if sheet.derive("next_contributions", total(*lines), STANDARD).known:
        facts["next_contributions"] = post.here(post.adopt(sheet)["next_contributions"])


def _expected(post: Posting, kind: ContributionKind, day: date) -> Quantity:
    books, layers = post.books, post.books.layers(kind)
    at, length = end_of(day), end_of(books.years.after(day)) - end_of(day)
    if kind == "normal" or not layers:
        return books.yearly(kind, max([at, *(layer.start for layer in layers)])) * length
    by_part: dict[PartKey | None, list[Layer]] = {}
    for layer in layers:
        by_part.setdefault(key_of(layer.part), []).append(layer)
    return total(*(_of_part(post, own, at, length) for own in by_part.values()))


def _of_part(post: Posting, layers: list[Layer], at: Fraction, length: Fraction) -> Quantity:
    """New contributions count as if they began with the year, whenever they start."""
    facts, terms = post.facts, post.books.terms
    fresh = [layer for layer in layers if layer.role in ("main", "rate_cut") and layer.start > at]
    begins = max([at, *(layer.start for layer in fresh)])
    rising = [layer for layer in layers if layer.role == "step" and layer.start > begins]
    if rising and rising[0].kind == "special" and terms.stepped_outlook == "year_after_next":
        return _paid(post, layers, max(begins, at + length), length)
    if rising and rising[0].kind == "special" and terms.stepped_outlook == "level":
        v, years = discount(facts["interest_rate"]), max(layer.end for layer in layers) - begins
        factor = annuity(years, v, facts["payments_per_year"], arrears=terms.arrears)
        return worth(layers, facts, begins) / factor * length
    if not fresh:
        return _paid(post, layers, at, length)
    if isinstance(fresh[-1], DecliningLayer) and terms.declining_outlook == "liability":
        return worth(layers, facts, at) * fresh[-1].share * length
    steps = [
        x.yearly(facts, x.start) * (begins + length - x.start) for x in rising if x.start < begins + length
    ]
    if steps or all(layer.role != "main" for layer in fresh):
        post.meets_erratum(RATE_CUT_LAYER)
    return total(yearly_amount(layers, facts, begins) * length, *steps)


def _paid(post: Posting, layers: list[Layer], start: Fraction, length: Fraction) -> Quantity:
    payments = (payment for layer in layers for payment in layer.payments(post.facts, start, start + length))
    return total(ZERO, *(Quantity(payment.amount) for payment in payments))
