"""他制度掛金相当額 by 3条 of its ordinance: a month's cost of one member, for the group that the 財政方式 names."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np

from ledger.actuarial.arrays import total_yen
from ledger.actuarial.design import MONTHS
from ledger.core.findings import Finding
from ledger.core.glossary import choice_label
from ledger.core.quantity import total
from ledger.core.text import Text, joined, verbatim
from ledger.core.worksheet import Mark, Sheet
from ledger.rules.other_plan import ORDINANCE, to_thousand_yen
from nenkin.valuation.run import Run

NAMED_METHODS = {"entry_age": "1号", "open_group": "2号", "aggregate": "3号"}
MAX_COMBINATIONS = 20

_GROUPS = {
    "entry_age": Text("Of the standard entrant.", "標準的な加入者1人の現価です。"),
    "open_group": Text(
        "Of present and future members. Reading: 将来の給付 is the part for service still to come.",
        "現在加入者と将来加入者の現価です。解釈: 将来の給付は、将来の加入者期間に係る分としています。",
    ),
    "aggregate": Text(
        "Of present members. Reading: 将来の給付 is the part for service still to come.",
        "現在加入者の現価です。解釈: 将来の給付は、将来の加入者期間に係る分としています。",
    ),
}
_BY_ANALOGY = Text(
    "The ordinance gives no formula for this funding method, and one needs the Minister's approval. "
    "Reading: the cost that the 標準掛金 pays for, over the members who pay it. It is not written into an event.",
    "この財政方式には省令の算式がなく、厚生労働大臣が認める方法によります。"
    "解釈: 標準掛金で賄う給付の現価を、対応する人数現価で除しています。記録には含めません。",
)


def other_plan_sheet(run: Run, sections: Sequence[int]) -> Sheet:
    """For a member of just these sections. Reading: their amounts are added before they are rounded."""
    assert run.ongoing is not None and run.basis.method is not None
    method, several = run.basis.method, len(run.groups) > 1
    names = [verbatim(run.groups[number].section.name) for number in sections]
    sheet = Sheet("other_plan_valued", caption=joined(names, " + ", "＋") if several else None)
    article = f"{ORDINANCE}3条1項{NAMED_METHODS.get(method, '4号')}"
    mark: Mark | None = None if method == "entry_age" else "reading"
    sheet.notes += [choice_label("funding_method", method), _GROUPS.get(method, _BY_ANALOGY)]
    parts = []
    for number, name in zip(sections, names, strict=True):
        funding, terms = run.ongoing[number].funding, run.groups[number].section.contribution
        assert funding is not None
        caption, (cost, heads) = name if sections[1:] else None, funding.cost_and_heads
        benefits = sheet.given(
            "future_service_pv", total_yen(max(cost, 0.0)), article, caption=caption, mark=mark
        )
        yearly = Fraction(f"{heads / terms.per_year:.12g}")
        monthly = benefits / sheet.given("headcount_pv", yearly, article, caption=caption) / MONTHS
        if terms.member_share:
            paid = Fraction(str(terms.member_share))
            monthly = monthly * (
                1 - sheet.given("member_paid_share", paid, f"{ORDINANCE}5条", caption=caption, mark="reading")
            )
        parts.append(sheet.derive("monthly_benefit_cost", monthly, article, caption=caption))
    added: Mark | None = "reading" if parts[1:] else None
    sheet.derive("other_plan_contribution", to_thousand_yen(total(*parts)), f"{ORDINANCE}11条", mark=added)
    return sheet


def combinations(run: Run) -> list[tuple[int, ...]]:
    """The sets of sections that active members are in, up to one more than the limit."""
    staffed = [number for number, group in enumerate(run.groups) if len(group.staff)]
    if run.ongoing is None or not staffed:
        return []
    # Each person's set is numbered, and renumbered as each section is added.
    kinds = np.zeros(len(run.census.ids), dtype=np.int64)
    found: list[tuple[int, ...]] = [()]
    for number in staffed:
        people = run.census.person[run.groups[number].staff.row]
        before, which = np.unique(kinds[people], return_inverse=True)
        kinds[people] = len(found) + which
        found += [(*found[kind], number) for kind in before]
    return [found[kind] for kind in np.flatnonzero(np.bincount(kinds)) if kind][: MAX_COMBINATIONS + 1]


def remarks(sets: Sequence[tuple[int, ...]]) -> Iterator[Finding]:
    if sets[1:]:
        message = Text(
            "Members are in different sections, so the plan has no single 他制度掛金相当額. "
            "Each combination has its worksheet, up to {n} of them.",
            "加入者によって給付区分が異なるため、他制度掛金相当額は1つに定まりません。"
            "組合せごと（{n}通りまで）の計算過程をご覧ください。",
            n=MAX_COMBINATIONS,
        )
        yield Finding("other_plan_varies", "info", message, f"{ORDINANCE}3条")
