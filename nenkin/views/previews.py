"""What recording would do, in the order in which to read it: the outcome, mismatches, failed tests, the rest."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import islice

from ledger.core.findings import Check, Finding
from ledger.core.glossary import TERMS, Kind, label
from ledger.core.round_amounts import in_short
from ledger.core.text import Text, joined
from ledger.events.fiscal import EVENT_TYPES
from nenkin.services.receipts import PlanReceipt, Receipt
from nenkin.views.books import figure_tables
from nenkin.views.changes import AFTER, BEFORE, changes_table
from nenkin.views.statements import reading_tables
from nenkin.views.tables import DATE, ITEM, Cell, Table, Value, findings_table
from projections.difference import Change
from projections.memorandum_wording import event_name
from projections.outcomes import Outcome

DETAILED_PLANS = 20
_LEADING = 3  # events

MISMATCHES = Text("What does not agree", "合わない数値")
FAILED = Text("Funding tests that fail", "財政検証で抵触した基準")
SIGN_AGAIN = Text(
    "Once this is recorded, the year is marked 訂正あり and has to be signed off again.",
    "記録すると、その年度は「訂正あり」となり、改めて確認を受ける必要があります。",
)

# A stated figure that the other stated figures, or the books, contradict. Most often it is a slip.
_MISMATCH = frozenset(
    (
        *(
            "reported_differs",
            "accounts_differ",
            "income_differs",
            "sub_accounts_differ",
            "past_year_differs",
        ),
        *("opening_unbalanced", "unit_mistake", "present_value_differs", "special_contribution_differs"),
        *("deterioration_risk_differs", "actuarial_assets_differ", "allowance_differs", "pending_differs"),
        *("successor_reserve_differs", "transfer_amount_differs", "assets_differ_from_closing"),
        "transfer_not_all_assets",
    )
)
_FAILED = frozenset(
    (
        *("going_concern_failed", "discontinuance_failed", "shortfall_range", "ceiling_exceeded"),
        *("recovery_behind", "recovery_expired", "recovery_addition_due", "termination_short"),
    )
)
_FEW_MOVES = 12
_MAIN_FIGURES = frozenset(
    (
        *("net_assets", "reserve", "surplus", "separate_reserve", "carried_deficit", "adjustment_rate"),
        *("recalculation_required", "discontinuance_ratio", "shortfall_contribution_min"),
        "annual_special_contribution",
    )
)
_SIGNED_OFF = "moves_signed_off_year"


@dataclass(frozen=True, slots=True)
class PlanPreview:
    receipt: PlanReceipt

    @property
    def title(self) -> Text:
        return Text(
            "{name} ({plan})", "{name}（{plan}）", name=self.receipt.name or "", plan=self.receipt.plan
        )

    @property
    def lead(self) -> list[Text]:
        """A sentence for each event. Of a long file, the count and the latest year's."""
        outcomes = self.receipt.outcomes
        if len(outcomes) <= _LEADING:
            return [each.message for each in outcomes]
        count = Text(
            "{n:,} events, from {first} to {last}.",
            "{first}から{last}までの{n:,}件を記録します。",
            n=len(outcomes),
            first=outcomes[0].date,
            last=outcomes[-1].date,
        )
        return [count, *[each.message for each in outcomes if each.type == "closing"][-1:]]

    @property
    def warning(self) -> Text | None:
        """The largest difference, since it may well make the lead untrue."""
        gaps = [(abs(gap), check) for _, check in self._checks() if isinstance(gap := _gap(check), int)]
        wrong = [(gap, check) for gap, check in gaps if check.agrees is False and _is_yen(check)]
        if wrong:
            gap, check = max(wrong, key=lambda pair: pair[0])
            return Text(
                "But the {term} is {gap} off the report. Check the input first.",
                "ただし、{term}が報告書と{gap}違います。先に入力を確かめてください。",
                term=_name(check),
                gap=in_short(gap),
            )
        return _SOME_MISMATCH if self.mismatches else None

    @property
    def mismatches(self) -> list[Finding]:
        return [f for f in self.receipt.findings if f.code in _MISMATCH]

    @property
    def failed(self) -> list[Finding]:
        return [f for f in self.receipt.findings if f.code in _FAILED]

    @property
    def others(self) -> list[Finding]:
        rest = (f for f in self.receipt.findings if f.code not in (*_MISMATCH, *_FAILED, _SIGNED_OFF))
        return sorted(rest, key=lambda finding: finding.severity != "warning")

    @property
    def is_unchecked(self) -> bool:
        """Whether it values the plan, and nothing would show a slip."""
        valued = [each for each in self.receipt.outcomes if each.type in ("closing", "recalculation")]
        return bool(valued) and not any(c.agrees is not None for each in valued for c in each.checks)

    def about(self, finding: Finding) -> Text | None:
        """The event of a finding, unless that goes without saying."""
        outcomes = self.receipt.outcomes
        own = next((each for each in outcomes if each.seq == finding.seq), None)
        if own is None:
            is_old = finding.seq is not None and finding.seq not in self.receipt.added
            return Text("Event #{n}", "記録済みの#{n}", n=finding.seq) if is_old else None
        return event_name(own.type, own.date) if len(outcomes) > 1 else None

    def checks(self) -> list[Table]:
        """Those that disagree come first. Of a long file, no others are listed."""
        found = sorted(self._checks(), key=lambda pair: pair[1].agrees is not False)
        is_dated = len({outcome.seq for outcome, _ in found}) > 1
        is_long = len(self.receipt.outcomes) > _LEADING
        shown = [pair for pair in found if pair[1].agrees is False or not is_long]
        columns = ITEM, Text("Report", "報告書"), Text("Books", "帳簿"), Text("Difference", "差額"), _VERDICT
        table = Table(
            Text("The report beside the books (yen)", "報告書との照合（円）"), key="checks", exact=True
        )
        table.columns = (DATE, *columns) if is_dated else columns
        for outcome, check in shown:
            gap = _gap(check)
            figures = (Value(check.name, figure) for figure in (check.reported, check.ours))
            verdict = _WITHIN_ROUNDING if check.agrees and gap else _VERDICTS[check.agrees]
            row = _name(check), *figures, None if gap is None else Value(check.name, gap), verdict
            table.rows.append((outcome.date, *row) if is_dated else row)
        table.totals = tuple(n for n, (_, check) in enumerate(shown) if check.agrees is False)
        if agreeing := sum(bool(check.agrees) for _, check in found) * is_long:
            table.notes.append(
                Text("{n:,} reported figures agree.", "報告値{n:,}件は一致しています。", n=agreeing)
            )
        return [table] if table.rows or table.notes else []

    def contributions(self) -> list[Table]:
        columns = Text("Contribution", "掛金"), BEFORE, AFTER, label("start"), Text("Term", "期間")
        table = Table(Text("Contributions (yen a year)", "掛金（年額、円）"), columns, key="new", exact=True)
        for outcome in self.receipt.outcomes[-_LEADING:]:
            for new in outcome.contributions:
                name = label(f"{new.kind}_contribution")
                name = Text("{name}, first year", "{name}（初年度）", name=name) if new.varies else name
                amounts = (Value("yearly_amount", amount) for amount in (new.before, new.after))
                table.rows.append((name, *amounts, new.start, new.term))
        return [table] if table.rows else []

    def moved(self) -> list[Table]:
        title = Text("Figures already in the books that move", "記録済みの数値への影響")
        return changes_table(title, self._moves()[0])

    def minor_moves(self) -> list[Table]:
        return changes_table(Text("Other figures that move", "そのほかに変わる数値"), self._moves()[1])

    def _moves(self) -> tuple[list[Change], list[Change]]:
        """Of many, those that a board would ask about come first."""
        moved = list(self.receipt.moved)
        main = [change for change in moved if change.name in _MAIN_FIGURES]
        if len(moved) <= _FEW_MOVES or not main:
            return moved, []
        return main, [change for change in moved if change.name not in _MAIN_FIGURES]

    def recalculated(self) -> list[Table]:
        """What the new contributions rest on, if the books end with that recalculation."""
        last = self.receipt.outcomes[-1:]
        is_last = any(each.type == "recalculation" and each.date == self.receipt.as_of for each in last)
        tables = figure_tables(self.receipt.figures, linked=False) if is_last else []
        return [table for table in tables if table.key == "recalculation"]

    def effects(self) -> list[Table]:
        """What moves in the books, every event of a long file, and how a statement was read."""
        outcomes = self.receipt.outcomes
        rows: list[Sequence[Cell]] = [(each.date, each.message) for each in outcomes]
        listed = Table(
            Text("The events", "記録する内容"), (DATE, Text("Outcome", "結果")), rows, key="outcomes"
        )
        long = [listed] * (len(outcomes) > _LEADING)
        return [*self.recalculated(), *self.moved(), *long, *reading_tables(self.receipt.lines)]

    @property
    def books_title(self) -> Text:
        # For a correction or a backdated event, these are not the figures of its own year.
        words = "The books at {day}, once this is recorded", "記録した後の{day}時点の帳簿"
        return Text(*words, day=self.receipt.as_of)

    def books(self) -> list[Table]:
        """Without the contributions in force where new ones are yet to start: old amounts, beside new terms."""
        plan, outcomes = self.receipt, self.receipt.outcomes
        if not plan.added or (outcomes and not any(each.type in EVENT_TYPES for each in outcomes)):
            return []
        starts = (new.start for each in outcomes for new in each.contributions)
        is_pending = any(start and plan.as_of and start > plan.as_of for start in starts)
        tables = figure_tables(plan.figures, linked=False)
        left_out = {"contributions"} if is_pending else set()
        return [table for table in tables if table.key not in left_out | {t.key for t in self.recalculated()}]

    def _checks(self) -> Iterator[tuple[Outcome, Check]]:
        for outcome in self.receipt.outcomes:
            for check in outcome.checks:
                # A statement that does not print its net assets gets them from these very accounts.
                if not (self.receipt.lines and check.name == "net_assets_by_accounts" and check.agrees):
                    yield outcome, check


@dataclass(frozen=True, slots=True)
class Preview:
    plans: list[PlanPreview]
    signed_off: list[Finding]
    mismatches: list[Finding]  # about the file as a whole
    others: list[Finding]
    omitted: list[Table]
    needs_tick: bool


def preview(receipt: Receipt) -> Preview:
    """Of a whole book, the plans that have a mismatch are shown first."""
    doubtful: list[PlanReceipt] = []
    plain: list[PlanReceipt] = []
    signed_off: list[Finding] = []
    warnings = 0
    for plan in receipt.plans:
        kept = doubtful if any(f.code in _MISMATCH for f in plan.findings) else plain
        kept += [plan] * (len(kept) < DETAILED_PLANS)
        signed_off += islice((f for f in plan.findings if f.code == _SIGNED_OFF), 50 - len(signed_off))
        warnings += sum(f.severity == "warning" for f in plan.findings)
    shown = [*doubtful, *plain][:DETAILED_PLANS]
    warnings -= sum(f.severity == "warning" for plan in shown for f in plan.findings)
    mismatches = [f for f in receipt.findings if f.code in _MISMATCH]
    others = [f for f in receipt.findings if f.code not in _MISMATCH]
    omitted = omitted_plans(len(receipt.plans) - len(shown), warnings)
    needs_tick = bool(receipt.added and (doubtful or mismatches))
    return Preview([*map(PlanPreview, shown)], signed_off, mismatches, others, omitted, needs_tick)


def omitted_plans(count: int, warnings: int) -> list[Table]:
    note = Text(
        "{n:,} more plans, with {w:,} warnings, are not shown. The JSON output has them all.",
        "ほか{n:,}制度（要確認{w:,}件）は表示を省略しています。JSON出力にはすべて含まれます。",
        n=count,
        w=warnings,
    )
    return [Table(None, notes=[note])] if count > 0 else []


def preview_tables(receipt: Receipt) -> list[Table]:
    """For a terminal, in the order of the page."""
    shown = preview(receipt)
    alert = [*(finding.message for finding in shown.signed_off), SIGN_AGAIN]
    tables = [Table(joined(alert, "\n", "\n"))] if shown.signed_off else []
    for plan in shown.plans:
        tables.append(Table(plan.title, notes=[*plan.lead, *filter(None, [plan.warning])], key="heading"))
        tables += [*plan.checks(), *_titled(MISMATCHES, plan.mismatches), *_titled(FAILED, plan.failed)]
        tables += [*plan.contributions(), *findings_table(plan.others), *plan.effects(), *plan.minor_moves()]
        tables += [Table(plan.books_title), *books] if (books := plan.books()) else []
    return [*tables, *shown.omitted, *_titled(MISMATCHES, shown.mismatches), *findings_table(shown.others)]


def _titled(title: Text, findings: list[Finding]) -> list[Table]:
    return [Table(title, table.columns, table.rows, key=table.key) for table in findings_table(findings)]


def _name(check: Check) -> Text:
    is_short = any(isinstance(each, int) and each < 0 for each in (check.reported, check.ours))
    return _RESULT if check.name == "surplus" and is_short else label(check.name)


def _is_yen(check: Check) -> bool:
    return TERMS[check.name].kind in (Kind.YEN, Kind.SIGNED)


def _gap(check: Check) -> int | Decimal | None:
    """The books less the report."""
    ours, theirs = check.ours, check.reported
    if isinstance(ours, int | Decimal) and isinstance(theirs, int | Decimal) and not isinstance(ours, bool):
        return ours - theirs
    return None


_SOME_MISMATCH = Text(
    "But some figures do not agree. Check the input first.",
    "ただし、合わない数値があります。先に入力を確かめてください。",
)
_RESULT = Text("surplus or deficit (当年度剰余金・不足金)", "当年度剰余金・不足金")
_VERDICT = Text("Verdict", "判定")
_WITHIN_ROUNDING = Text("✓ rounding", "✓ 端数の差")
_VERDICTS = {
    True: Text("✓ agrees", "✓ 一致"),
    False: Text("✕ differs", "✕ 不一致"),
    None: Text("not checked", "照合不可"),
}
