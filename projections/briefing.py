"""What a board or the members are told about the latest year closed, beyond the reports of a dossier."""

from dataclasses import dataclass
from datetime import date

from ledger.core.glossary import TERMS, Figure, as_figure
from ledger.core.worksheet import Facts
from ledger.events.fiscal import Closing, Recalculation
from ledger.plan.evolve import Step
from ledger.plan.reserve.accounts import account_facts, with_last_year
from ledger.plan.years import closed_years
from ledger.rules.calendar import DAY
from ledger.rules.result_sources import result_sources
from projections.dossier import Dossier, dossier
from projections.explanation import Worksheet, worksheet
from projections.history import Year
from projections.lineage import Lookup
from projections.viewpoint import Viewpoint


@dataclass(frozen=True, slots=True)
class AssetShares:
    """The 資産構成 that a recalculation stated, in yen by class."""

    date: date
    amounts: dict[str, int]


@dataclass(frozen=True, slots=True)
class Briefing:
    """`sources` is None for an opening, and `causes` has its lines by name. `since`: the seqs after the closing."""

    dossier: Dossier
    year: Year
    previous: Year | None
    first_day: date
    sources: Worksheet | None
    causes: dict[str, Figure]
    since: tuple[int, ...]
    asset_shares: AssetShares | None
    payments_per_year: Figure
    is_simplified: bool

    @property
    def recalculated_on(self) -> date | None:
        """The latest since the closing."""
        events = map(self.dossier.log.event, self.since)
        return max((event.date for event in events if event.type == "recalculation"), default=None)

    @property
    def is_opening(self) -> bool:
        return self.sources is None

    @property
    def is_risk_sharing(self) -> bool:
        """In the year closed. The plan may have been converted since."""
        return self.year.figures["benefit_funds"] is not None


def briefing(view: Viewpoint, others: Lookup = lambda _: None) -> Briefing:
    whole, steps = dossier(view, others), view.timeline.steps
    *earlier, year = whole.history.years
    closed, *since = steps[closed_years(view.timeline)[year.date] :]
    sheet, event = None, closed.entry.event
    if isinstance(event, Closing):
        before = closed.before
        facts = with_last_year(Facts(closed.after.facts, **account_facts(event.accounts, year.seq)), before)
        facts = facts.plus(months_of_year=year.months, result_before_closing=before.facts["surplus"])
        sheet = result_sources(facts, before.held or before.facts, before.closed)
    return Briefing(
        whole,
        year,
        earlier[-1] if earlier else None,
        closed.after.years.before(year.date) + DAY,
        None if sheet is None else worksheet(sheet, year.seq),
        {line.name: as_figure(TERMS[line.name].kind, line.value) for line in sheet or ()},
        tuple(step.entry.seq for step in since),
        _asset_shares(since, year.date),
        closed.after.terms.payments_per_year,
        closed.after.kind == "simplified",
    )


def _asset_shares(since: list[Step], year_end: date) -> AssetShares | None:
    """An older one is not the 直近の概況 that 規則87条1項 asks for."""
    for event in reversed([step.entry.event for step in since]):
        if (
            isinstance(event, Recalculation)
            and event.asset_mix
            and (event.base_date or event.date) >= year_end
        ):
            amounts = {name: int(amount) for name, amount in event.asset_mix.numbers().items()}
            return AssetShares(event.base_date or event.date, amounts) if sum(amounts.values()) else None
    return None
