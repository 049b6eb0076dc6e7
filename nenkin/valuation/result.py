"""`value`, and what can be asked of its result."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from itertools import chain
from pathlib import Path

import numpy as np

from ledger.actuarial.limits import INVENTED_MORTALITY
from ledger.core.findings import Finding
from ledger.core.glossary import TERMS, Figure, Kind
from ledger.core.text import Language, Text
from ledger.rules.law import Law
from nenkin.api import Ledger
from nenkin.files.output import inert, write_file
from nenkin.files.parsing import arguments
from nenkin.files.parsing.arguments import Day, Knowledge, Year
from nenkin.files.parsing.numbers import Unreadable, parse_rate, parse_yen
from nenkin.files.parsing.values import parse_choice
from nenkin.files.rates import Rates
from nenkin.files.source import Source
from nenkin.files.valuation.basis import BasisFile, BasisInput, read_basis
from nenkin.files.valuation.census import read_census
from nenkin.files.valuation.valuation_csv import csv_bytes, require_suffix, write_csv
from nenkin.valuation import other_plan, residue
from nenkin.valuation.books import Difference, Reconciliation, against_report, event_of, reconcile
from nenkin.valuation.cash_flows import CashFlows, expected_cash_flows
from nenkin.valuation.gains import Gains, analyse, year_before
from nenkin.valuation.inputs import File, argument, law_of, source_of
from nenkin.valuation.member_sheets import MemberStatement, member_statements
from nenkin.valuation.member_table import COLUMNS, MemberCell, member_rows
from nenkin.valuation.run import Run
from nenkin.valuation.totals import SectionTotals, Sensitivity, plan_totals, section_totals, sensitivity
from nenkin.valuation.variations import Variation, read_change, usual_changes, variation
from projections.explanation import Worksheet, worksheet

Census = File | Sequence[File]

NOT_A_CONFIRMATION = Text(
    "This is a recomputation. It does not replace the confirmation of a pension actuary (年金数理人).",
    "これは検算・試算のための計算で、年金数理人の確認に代わるものではありません。",
)


@dataclass(frozen=True, slots=True)
class Summary:
    """What `nenkin value` prints. It holds personal data only in `member`."""

    date: date
    census_sha256: str
    invented_mortality: bool
    notice: Text
    figures: dict[str, Figure]
    findings: tuple[Finding, ...]
    sections: tuple[SectionTotals, ...]
    worksheets: tuple[Worksheet, ...]
    sensitivities: tuple[Sensitivity, ...]
    member: tuple[MemberStatement, ...]
    reconciliation: Reconciliation | None
    cash_flows: CashFlows | None = None
    variations: tuple[Variation, ...] = ()
    gains: Gains | None = None
    against_report: tuple[Difference, ...] = ()


class Valuation:
    """A valued census. `figures` are the plan's totals, with None for what the basis does not determine."""

    def __init__(self, run: Run, basis: BasisFile) -> None:
        self._run, self._basis = run, basis
        self.date = run.basis.day
        self.sections = section_totals(run)
        sets = other_plan.combinations(run)
        self._sheets = [
            other_plan.other_plan_sheet(run, each) for each in sets[: other_plan.MAX_COMBINATIONS]
        ]
        self.figures = plan_totals(run, self.sections, self._sheets)
        self.findings = (*run.findings, *basis.findings, *other_plan.remarks(sets))
        if run.unrecognised and run.basis.improvements:
            self._sheets.insert(0, run.unrecognised)
        if (terms := run.basis.winding_up) and terms.asked:
            funded = bool(np.any(run.census.columns["member_funded"] > 0))
            self.findings += tuple(residue.remarks(terms, run.sharing, any_funded=funded))
            if run.sharing and isinstance(minimum := self.figures["minimum_funding"], int):
                self._sheets.append(residue.residue_sheet(terms, run.sharing, minimum))

    def summary(
        self,
        *,
        interest_changes: Iterable[Decimal | str] = (),
        member: str | None = None,
        reconciliation: Reconciliation | None = None,
        cash_flows: bool = False,
        variations: Iterable[Variation] = (),
        gains: Gains | None = None,
        reported: Iterable[tuple[str, object]] = (),
    ) -> Summary:
        run = self._run
        return Summary(
            self.date,
            run.census.sha256,
            run.basis.mortality.invented,
            NOT_A_CONFIRMATION,
            self.figures,
            (
                *self.findings,
                *(reconciliation.findings if reconciliation else ()),
                *(gains.findings if gains else ()),
            ),
            self.sections,
            tuple(map(worksheet, self._sheets)),
            tuple(map(self.sensitivity, interest_changes)),
            () if member is None else self.member(member),
            reconciliation,
            self.cash_flows() if cash_flows else None,
            tuple(variations),
            gains,
            self.against_report(reported),
        )

    def against_report(
        self, reported: Mapping[str, object] | Iterable[tuple[str, object]]
    ) -> tuple[Difference, ...]:
        """Beside an actuary's figures that are not in the ledger, such as {"数理債務": "1,234千円"}."""
        return against_report(self.figures, reported.items() if isinstance(reported, Mapping) else reported)

    def cash_flows(self) -> CashFlows:
        """Expected benefits and 標準掛金 for each year to come, on the basis of the 数理債務."""
        return expected_cash_flows(self._run)

    def variations(
        self, changes: Iterable[tuple[str, Decimal | str]] | None = None, *, usual: bool = False
    ) -> tuple[Variation, ...]:
        """The basis as stated, then each change alone, such as ("mortality", "-10%").

        The usual set comes first if it is asked for, or if no changes are given.
        """
        run = self._run
        chosen = [read_change(run, *change) for change in changes or ()]
        chosen[:0] = usual_changes(run) if usual or changes is None else ()
        return tuple(variation(run, *change) for change in [(None, Decimal(0)), *chosen])

    def year_before(self, census: Census) -> "Valuation":
        """Last year's census on this basis, for `gains` where the basis has not changed."""
        basis = self._basis.basis
        earlier = replace(
            basis, day=year_before(self.date), improvements=(), net_assets=None, winding_up=None
        )
        return _valued(census, replace(self._basis, basis=earlier), self._run.law)

    def gains(self, previous: "Valuation", *, net_cash_flow: int | str | None = None) -> Gains:
        """利源分析 since the valuation of a year before. `net_cash_flow` adds the gain on the assets."""
        flow = None if net_cash_flow is None else argument("net_cash_flow", net_cash_flow, parse_yen)[0]
        return analyse(previous._run, self._run, flow)

    def sensitivity(self, change: Decimal | str) -> Sensitivity:
        """The totals with both interest rates moved by `change`, such as "-0.5%"."""
        return sensitivity(self._run, argument("interest_change", change, _interest_change))

    def member(self, member_id: str) -> tuple[MemberStatement, ...]:
        """One statement for each section that the member is in."""
        return member_statements(self._run, member_id)

    def members(self) -> Iterator[dict[str, MemberCell]]:
        """A row for each row of the census, in its order."""
        return (dict(zip(COLUMNS, row, strict=True)) for row in member_rows(self._run))

    def write_members(self, path: str | Path, *, language: Language = "en", overwrite: bool = False) -> None:
        """The same rows as CSV. An unknown figure is a blank cell."""
        write_csv(path, *self._member_lines(language), overwrite=overwrite)

    def members_csv(self, *, language: Language = "en") -> bytes:
        """That file's bytes, with nothing written to a disk."""
        return csv_bytes(*self._member_lines(language))

    def _member_lines(self, language: Language) -> tuple[list[str], Iterable[Sequence[object]]]:
        rows: Iterable[tuple[MemberCell, ...]] = (
            (inert(str(row[0])), inert(str(row[1])), *row[2:]) for row in member_rows(self._run)
        )
        headings: tuple[str, ...] = COLUMNS
        if language == "ja":
            words = {
                name.partition(":")[2]: term.ja for name, term in TERMS.items() if name.startswith(_CHOICES)
            }
            rows = ((*row[:2], words[str(row[2])], row[3], words.get(str(row[4])), *row[5:]) for row in rows)
            headings = tuple(TERMS[name].ja for name in COLUMNS)
        remarks = [INVENTED_MORTALITY.message.render(language)] * self._run.basis.mortality.invented
        return remarks, chain([headings], rows)

    def event(self, kind: str, plan: str) -> dict[str, object]:
        """A closing or recalculation for `Ledger.record`: totals, the basis and the census's SHA-256 only."""
        kind = argument("type", kind, lambda given: parse_choice("type", ("closing", "recalculation"), given))
        return event_of(self._run, self.figures, self._basis.text, kind, arguments.plan_id(plan))

    def write_event(self, path: str | Path, kind: str, plan: str, *, overwrite: bool = False) -> None:
        """The same as a JSON event file, to be completed and recorded."""
        require_suffix(path, ".json")
        text = json.dumps([self.event(kind, plan)], ensure_ascii=False, indent=2) + "\n"
        write_file(path, text.encode(), overwrite=overwrite)

    def compare(
        self, ledger: Ledger, plan: str, *, fy: Year = None, as_of: Day = None, known_at: Knowledge = None
    ) -> Reconciliation:
        """With the plan's figures on the valuation date, or at another point that rests on that date."""
        as_of = self.date if fy is None and as_of is None else as_of
        return reconcile(self._run, self.figures, ledger.show(plan, fy=fy, as_of=as_of, known_at=known_at))


_CHOICES = ("status:", "protected_form:")


def _interest_change(given: object) -> Decimal:
    change = parse_rate(given, Kind.RATE)
    if abs(change) > Decimal("0.1"):
        raise Unreadable("out_of_range", "it must be within 10% either way", "±10%の範囲で入力してください")
    return change


def value(
    census: Census,
    basis: BasisInput,
    *,
    rates: Rates = None,
    tables: Sequence[Source] | None = None,
) -> Valuation:
    """Value a census, in one file or several, on a basis given as a file or a mapping.

    `rates` defaults to NENKIN_RATES. With `tables`, the basis's tables are taken from those and not from the disk.
    """
    return _valued(census, read_basis(basis, tables), law_of(rates))


def _valued(census: Census, stated: BasisFile, law: Law) -> Valuation:
    files = census if isinstance(census, Sequence) and not isinstance(census, str) else [census]
    read = read_census([source_of(file) for file in files], stated.basis, stated.dialect)
    return Valuation(Run(read, stated.basis, law), stated)
