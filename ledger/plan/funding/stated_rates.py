"""Statutory rates that an event states, against the table."""

from datetime import date

from ledger.core.findings import Notice
from ledger.core.glossary import label
from ledger.core.quantity import quantity
from ledger.events.fiscal import Valuation
from ledger.plan.posting import Posting, said

_DISCONTINUANCE_RATES = ("discontinuance_rate", "previous_discontinuance_rate", "next_discontinuance_rate")


def check_stated_rates(post: Posting, event: Valuation, day: date) -> None:
    """The table and the latitude are second-hand, so these only warn."""
    law, years = post.law, post.books.years
    if event.floor_rate is not None and (listed := law.value("floor_rate", day)).value not in (
        None,
        event.floor_rate,
    ):
        post.warn(
            RATE_DIFFERS_FROM_LAW,
            term=label("floor_rate"),
            stated=said("floor_rate", event.floor_rate),
            listed=said("floor_rate", listed),
        )
    for name, stated in event.among(_DISCONTINUANCE_RATES).items():
        prefix = name.removesuffix("discontinuance_rate")
        end = {"": day, "previous_": years.before(day), "next_": years.after(day)}[prefix]
        listed = law.value("discontinuance_rate", end)
        # The standard lets this year's rate stand for next year's.
        if listed.known and not (
            prefix == "next_" and quantity(stated).value == post.facts["discontinuance_rate"].value
        ):
            room = listed * law.value("discontinuance_rate_share", end) + law.value(
                "discontinuance_rate_points", end
            )
            post.doubt(name, stated, listed - room, listed + room, "規則55条1項1号")


RATE_DIFFERS_FROM_LAW = Notice(
    "rate_differs_from_law",
    "規則43条2項1号",
    "The stated {term} of {stated} is used. The table of rates has {listed}.",
    "{term}には入力値{stated}を使っています。利率表では{listed}です。",
)
