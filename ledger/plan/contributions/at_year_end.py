"""The contributions that an opening brings, and their present values at each closing."""

from dataclasses import replace

from ledger.core.glossary import label
from ledger.core.text import Text
from ledger.events.fiscal import Closing, Opening
from ledger.plan.contributions import parts, running
from ledger.plan.contributions.ongoing import set_ongoing
from ledger.plan.contributions.running import FUNDED, design_for, enter_value, require_for_value, set_schedule
from ledger.plan.posting import Posting, said
from ledger.rules.calendar import DAY


def open_contributions(post: Posting, event: Opening) -> None:
    """An opening's schedules are running ones: `years` counts from their own `start`."""
    day = event.date
    for kind in ("normal", "admin"):
        if spec := getattr(event, f"{kind}_contribution"):
            set_ongoing(post, kind, spec, day)
    parts.set_ongoing_of_parts(post, event.parts, day)
    for kind in FUNDED:
        name, spec = f"{kind}_contribution_pv", getattr(event, f"{kind}_contribution")
        stated = getattr(event, name)
        by_parts = parts.set_schedules_of_parts(post, event.parts, kind, day, day + DAY, binding=False)
        if spec is not None:
            set_schedule(
                replace(design_for(post, kind, spec, day, day + DAY, post.here(stated)), binding=False)
            )
        # A level derived from the stated value differs from it by its own rounding, which is no finding.
        if (spec is None and not by_parts) or (spec and stated is not None and not spec.levels()):
            post.set(name, stated or 0)
        else:
            require_for_value(post, name, enter_value(post, kind, day, stated, event.unit_size))


def value_contributions(post: Posting, event: Closing, *, required: bool) -> None:
    """Last year's present value is never carried forward: a year's payments have gone out of it."""
    for kind in FUNDED:
        name = f"{kind}_contribution_pv"
        stated, last = getattr(event, name), running.booked_value(post, kind)
        if stated is None and last.value == 0 and not post.books.layers(kind):
            if kind in post.books.rescheduled:
                post.set(name, 0)
            continue
        missing = enter_value(post, kind, event.date, stated, event.unit_size)
        if stated == 0:
            running.keep(post, kind, None)
        if missing and required and not parts.require_part_bases(post, kind, event.date):
            why = Text(
                "the {term} was {last}, and nothing gives its new value. State that as 0 if it is paid off",
                "直前の{term}は{last}で、今年度末の値を求められません。拠出が終わったなら0と入力します",
                term=label(name),
                last=said(name, last),
            )
            post.require(missing[0], why, "実務基準 第4節1(1)")
