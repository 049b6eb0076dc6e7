"""Contributions by 給付区分 and by 実施事業所 (実務基準 第3節2(4)–(6)). The plan's figures are their sums."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date

from ledger.core.findings import Notice
from ledger.core.glossary import label
from ledger.core.quantity import ZERO, Quantity, rounded
from ledger.core.text import Text
from ledger.events import schedules as stated
from ledger.plan.books import Books, Schedules
from ledger.plan.contributions.ongoing import set_ongoing
from ledger.plan.contributions.running import keep, set_schedule
from ledger.plan.contributions.schedules.design import Design
from ledger.plan.posting import Posting, said
from ledger.rules.calendar import end_of, start_of
from ledger.rules.layers import STANDARD, ContributionKind, Layer, Part, key_of, named, worth

MOST_PARTS = 2000
_BASES = {"payroll": "payroll", "member": "members"}

Parts = Sequence[stated.Part] | None


def measure_parts(post: Posting, parts: Parts, *, afresh: bool) -> None:
    """`afresh`: at a new valuation date, to which no payroll or headcount is carried."""
    books = post.books
    if not parts and not (afresh and books.parts):
        return
    known = {key: Part(*key, None, None, post.seq) if afresh else part for key, part in books.parts.items()}
    seen = set()
    post.possible("members", len(parts or ()), None, MOST_PARTS, STANDARD, "parts")
    for number, each in enumerate(parts or (), 1):
        key = each.section, each.employer
        if key == (None, None) or key in seen:
            post.object(DUPLICATE_FIELD, field=f"parts.{number}.employer")
        seen.add(key)
        last = known.get(key) or Part(*key, None, None, post.seq)
        if key not in known and type(each) is stated.Part and books.parts:
            post.warn(UNKNOWN_PART, part=last.name)
        known[key] = Part(*key, _or(each.payroll, last.payroll), _or(each.members, last.members), post.seq)
    books.parts = known
    remeasure(post)
    _add_up(post, list(known.values()))


def _or(stated_now: int | None, last: int | None) -> int | None:
    return last if stated_now is None else stated_now


def remeasure(post: Posting) -> None:
    post.books.schedules = remeasured(post.books)


def remeasured(books: Books) -> Schedules:
    """With these books' payroll and headcount of each part on its layers."""
    if not books.parts:
        return books.schedules
    return {
        kind: tuple(replace(x, part=books.parts.get(x.part.key, x.part)) if x.part else x for x in layers)
        for kind, layers in books.schedules.items()
    }


def _add_up(post: Posting, parts: list[Part]) -> None:
    """A member may be in several 給付区分, so only the employers of a single one add up to the plan."""
    if len(parts) < 2 or len({part.section for part in parts}) > 1:
        return
    for name in _BASES.values():
        amounts = [getattr(part, name) for part in parts]
        if None in amounts:
            continue
        if not post.facts[name].known and all(
            x.part for layers in post.books.schedules.values() for x in layers
        ):
            post.set(name, sum(amounts))
        elif post.facts[name].known and Quantity(sum(amounts)).exceeds(post.facts[name] * 101 / 100):
            post.warn(
                PARTS_DIFFER,
                term=label(name),
                together=said(name, sum(amounts)),
                whole=said(name, post.facts[name]),
            )


def require_part_bases(post: Posting, kind: ContributionKind, day: date) -> bool:
    """Asks for what the parts' running schedules are valued on. Returns whether anything was missing."""
    missing = {
        (x.part.name, _BASES[x.basis]): None
        for x in post.books.layers(kind)
        if x.part and x.basis in _BASES and x.end > end_of(day) and getattr(x.part, _BASES[x.basis]) is None
    }
    for part, name in missing:
        why = Text(
            "list “{part}” under `parts` with it, or state the plan's {term}",
            "区分別の内訳に「{part}」の値が必要です。代わりに制度全体の{term}を入力してもかまいません",
            part=part,
            term=label(f"{kind}_contribution_pv"),
        )
        post.require(name, why, STANDARD, "parts")
    return bool(missing)


def scheduled(post: Posting, parts: Parts) -> Iterator[tuple[str, stated.ScheduledPart, Part]]:
    """The prefix of each part's fields, what it states, and how the books have it."""
    for number, each in enumerate(parts or (), 1):
        if isinstance(each, stated.ScheduledPart):
            yield f"parts.{number}.", each, post.books.parts[each.section, each.employer]


def own_layers(post: Posting, kind: ContributionKind, part: Part | None) -> list[Layer]:
    return [layer for layer in post.books.layers(kind) if key_of(layer.part) == key_of(part)]


def set_ongoing_of_parts(post: Posting, parts: Parts, start: date) -> bool:
    """Returns whether any part's 標準掛金 was set."""
    kinds: tuple[ContributionKind, ...] = ("normal", "admin")
    changed = False
    for prefix, each, part in scheduled(post, parts):
        for kind in kinds:
            if spec := getattr(each, f"{kind}_contribution"):
                is_first, moment = not own_layers(post, kind, part), start_of(spec.start or start)
                set_ongoing(post, kind, spec, start, part, prefix)
                changed = changed or kind == "normal"
                common = [x for x in own_layers(post, kind, None) if x.end > moment and x.seq != post.seq]
                if is_first and any(x.yearly(post.facts, max(moment, x.start)).value != 0 for x in common):
                    post.warn(PART_BESIDE_PLAN, own=named(kind, part))
    return changed


def set_schedules_of_parts(
    post: Posting, parts: Parts, kind: ContributionKind, day: date, start: date, **how: bool
) -> bool:
    """A part that is not restated goes on as it was. Returns whether any was restated. `how` is for `Design`."""
    restated = False
    for prefix, each, part in scheduled(post, parts):
        spec, amount = (
            getattr(each, f"{kind}_contribution"),
            post.here(getattr(each, f"{kind}_contribution_pv")),
        )
        if spec is not None:
            left = rounded(worth(own_layers(post, kind, part), post.facts, end_of(day)))
            if how.get("between_valuations") and not (spec.levels() and getattr(spec, "years", True)):
                amount = amount.otherwise(left)
            design = Design(
                post, kind, spec, day, start_of(spec.start or start), amount, ZERO, part, prefix, **how
            )
            set_schedule(design, amount - left)
        elif amount.value == 0:
            keep(post, kind, tuple(x for x in post.books.layers(kind) if key_of(x.part) != part.key))
        elif amount.known:
            why = Text(
                "a part's present value is funded by its own schedule",
                "内訳の収入現価は、その区分の掛金で賄います",
            )
            post.require(f"{kind}_contribution", why, STANDARD, f"{prefix}{kind}_contribution")
        restated = restated or spec is not None or amount.known
    return restated


DUPLICATE_FIELD = Notice(
    "duplicate_field",
    None,
    "Name each part once, by its 給付区分, its 実施事業所 or both.",
    "内訳には給付区分か実施事業所（または両方）を入力し、同じものを繰り返さないでください。",
)
UNKNOWN_PART = Notice(
    "unknown_part",
    None,
    "“{part}” is new to the books and has no contributions of its own. Check its spelling.",
    "「{part}」は帳簿になく、固有の掛金もありません。表記を確認してください。",
)
PARTS_DIFFER = Notice(
    "parts_differ",
    STANDARD,
    "The {term} of the employers adds up to {together}, which is more than the plan's {whole}.",
    "実施事業所の{term}の合計{together}が、制度全体の{whole}を上回っています。",
)
PART_BESIDE_PLAN = Notice(
    "part_beside_plan",
    STANDARD,
    "The {own} is paid on top of the plan-wide one, which goes on. To end that, state it as amount 0.",
    "{own}は、制度全体の掛金に上乗せして数えます。制度全体の掛金をやめる場合は、その年額に0と入力してください。",
)
