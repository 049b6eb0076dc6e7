"""A published statement's years as closings to record, or as checks of those in the books."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal

from ledger.core.findings import Finding, Problem
from ledger.core.glossary import TERMS, Kind, label
from ledger.core.text import Text, joined, verbatim, yen
from ledger.events.accounts import Accounts
from ledger.events.fiscal import UNIT_SIZE, Closing
from ledger.plan.aggregate import Plan
from ledger.plan.books import FIGURES
from ledger.plan.evolve import Step
from ledger.plan.published import rounding
from ledger.plan.years import appropriated_on, closed_years
from ledger.rules.chart import account_named, chart
from ledger.rules.statements import ASSETS, COSTS, INCOME, LIABILITIES
from nenkin.files.events.event_dates import read_month
from nenkin.files.parsing.fields import shape_of
from nenkin.files.parsing.numbers import Unreadable
from nenkin.files.parsing.values import choices_of, parse_choice, parse_value
from nenkin.files.parsing.year_ends import YearEnds
from nenkin.files.source import Located, Pairs
from nenkin.files.statements.account_map import earlier_choices
from nenkin.files.statements.dating import Dating
from nenkin.files.statements.postings import Amount, summed
from nenkin.files.statements.publication import Publication
from nenkin.files.statements.read_line import ReadLine
from nenkin.files.statements.years import SHAPE, Gathering, Year
from nenkin.files.tables.layouts import Record

_BALANCES = ("separate_reserve", "carried_deficit", "surplus")


@dataclass(slots=True)
class Published:
    """`in_books` are the steps of the years that the statement only repeats."""

    records: list[Located] = field(default_factory=list)
    in_books: list[Step] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    notices: list[Finding] = field(default_factory=list)
    lines: list[ReadLine] = field(default_factory=list)


def read_published(publication: Publication, plan: Plan, year_ends: YearEnds) -> Published:
    about, steps = publication.about, plan.timeline.steps
    opens = "name" in about and "standard" in about
    if not steps and not opens:
        message = Text(
            "There is no plan “{plan}”. Check its spelling, or begin it with an opening (開始残高).",
            "制度「{plan}」は帳簿にありません。表記を確認するか、開始残高から記録してください。",
            plan=plan.id,
        )
        return Published(problems=[Problem("unknown_plan", message)])
    if month := about.get("year_end_month"):
        year_ends.month = read_month(month, problems := list[Problem]())
        if problems:
            return Published(problems=problems)
    earlier = earlier_choices(step.entry.event for step in steps)
    gathering = Gathering(publication, Dating(year_ends, publication.supplied.fiscal_year), earlier)
    years = gathering.run()
    found = Published([], [], gathering.problems, gathering.notices, gathering.lines)
    if not years and not found.problems:
        message = Text("No amounts were found. {how}", "金額が見つかりません。{how}", how=SHAPE)
        found.problems.append(Problem("no_table", message))
    closed = {end: steps[index] for end, index in closed_years(plan.timeline).items()}
    for year in years if not found.problems else ():
        if year.end in closed and "corrects" not in year.others:
            _check(year, plan, closed[year.end], found, is_latest=year is years[-1])
        elif closed and year.end < min(closed) and year is not years[-1]:
            found.notices.append(Finding("year_unchecked", "info", _before_the_books(year)))
        elif not year.is_dated:
            found.problems.append(Problem("missing_year", _last_year_missing(year), place=year.place))
        elif opens and not closed and year is years[0]:
            _appropriate(year)
            found.records.append(
                _record(plan.id, year, {"name": about["name"], "standard": about["standard"]})
            )
        elif "net_assets" not in year.figures:
            found.problems.append(
                Problem("missing_field", _no_balances(year), field="net_assets", place=year.place)
            )
        else:
            found.records.append(_record(plan.id, year, {}))
    return found


def _appropriate(year: Year) -> None:
    """An opening has the balances after its year's 剰余金処分 (規則112条)."""
    signs = {
        "separate_reserve": 1,
        "surplus": 1,
        "fund_surplus": 1,
        "carried_deficit": -1,
        "deficit": -1,
        "fund_deficit": -1,
    }
    amounts = [a if sign > 0 else -a for name, sign in signs.items() if (a := year.figures.pop(name, None))]
    if amounts and (net := summed(amounts)).yen:
        year.figures["separate_reserve" if net.yen > 0 else "carried_deficit"] = abs(net)


def _record(plan: str, year: Year, opening: Mapping[str, Located]) -> Located:
    """In the coarsest unit of its amounts, which sets how far a check may miss."""
    coarsest = max(amount.unit for amount in year.figures.values())
    unit = [name for name, size in UNIT_SIZE.items() if size <= coarsest][-1]

    def cell(amount: Amount) -> Located:
        return Located(Decimal(amount.yen) / UNIT_SIZE[unit], amount.place)

    record = Record([("plan", plan), ("type", "opening" if opening else "closing"), ("date", year.end)])
    record += [*opening.items(), *[("unit", unit)] * (unit != "円"), *year.others.items()]
    for name, amount in year.figures.items():
        is_account = name in Accounts.model_fields and not opening
        record.append((f"accounts.{name}" if is_account else name, cell(amount)))
    order = {name: number for number, name in enumerate(chart())}
    parts = sorted(
        year.parts,
        key=lambda key: (
            order.get(key[0], 999),
            order.get(getattr(account_named(key[1]), "name", ""), 999),
            key[1],
        ),
    )
    subs = [
        Pairs([("account_heading", h), ("name", n), ("account_amount", cell(year.parts[h, n]))])
        for h, n in parts
    ]
    record += [("accounts.sub_accounts", subs)] if subs and not opening else []
    record.by_year = True
    return Located(record, year.place)


def _check(year: Year, plan: Plan, step: Step, found: Published, *, is_latest: bool) -> None:
    stated = {name: (amount.yen, amount.slack) for name, amount in year.figures.items()}
    differing, unchecked = compare_with_books(stated, step)
    recorded = step.entry.event.__dict__ | {"appropriation_date": appropriated_on(plan.timeline, year.end)}
    for name, cell in year.others.items():
        ours = step.after.figure(name) if name in FIGURES else recorded.get(name)
        if ours is None and name == "appropriation_date":
            # It is decided months after the closing, and written into the same sheet then.
            record = Record([("plan", plan.id), ("type", "appropriation"), ("date", cell)])
            record.by_year = True
            found.records.append(Located(record, cell.place))
        elif ours is None or (is_same := _is_same(name, cell.value, ours, recorded.get(name))) is None:
            unchecked.append(name)
        elif not is_same:
            differing.append(_difference(name, verbatim(str(cell.value)), verbatim(str(ours))))
    found.in_books.append(step)
    said = {"end": year.end, "seq": step.entry.seq}
    if differing:
        message = Text(
            "The year to {end} is in the books as seq {seq}, with other figures: {all}. If the books are wrong, "
            "correct that event, or add the lines 訂正対象 {seq} and 訂正理由 to that year's statement.",
            "{end}に終わる年度は連番{seq}として記録済みで、数値が異なります: {all}。帳簿の誤りであれば、その記録を"
            "訂正するか、その年度の決算書に「訂正対象：{seq}」と「訂正理由：…」の行を加えて記録してください。",
            all=joined(differing[:20], "; ", "／"),
            **said,
        )
        if is_latest:
            found.problems.append(Problem("year_already_closed", message, place=year.place))
        else:
            found.notices.append(Finding("past_year_differs", "warning", message, seq=step.entry.seq))
    if unchecked:
        message = Text(
            "The year to {end} is in the books as seq {seq}, which lacks these, and none is checked or added: {all}.",
            "{end}に終わる年度は連番{seq}として記録済みです。次の項目は帳簿にないため、照合も追加もしていません: {all}。",
            all=joined(label(name.rpartition(".")[2]) for name in unchecked),
            **said,
        )
        found.notices.append(
            Finding("year_unchecked", "warning" if is_latest else "info", message, seq=step.entry.seq)
        )


def _is_same(name: str, printed: object, ours: object, stated: object) -> bool | None:
    """None if the printed value cannot be read."""
    kind = TERMS[name].kind if name in TERMS else Kind.TEXT
    try:
        theirs = (
            parse_choice(name, choices_of(name), printed)
            if kind is Kind.CHOICE
            else parse_value(kind, printed)
        )
    except Unreadable:
        return None
    if isinstance(theirs, Decimal) and isinstance(ours, Decimal):
        return theirs == stated or rounding.agrees_as_printed(kind, theirs, ours)
    return theirs in (ours, stated)


def compare_with_books(stated: Mapping[str, tuple[int, int]], step: Step) -> tuple[list[Text], list[str]]:
    """Of amounts, each with its rounding: those that differ from a recorded year, and those that it lacks."""
    differing, unchecked = [], []
    carried, event = step.after.rounding, step.entry.event
    for name, (theirs, slack), ours in _pairs(dict(stated), step):
        room = slack + carried.get("balances" if name in _BALANCES[:2] else name, event.unit_size - 1)
        is_as_stated = theirs in (event.__dict__.get(name), (event.reported or {}).get(name))
        if ours is None and not is_as_stated:
            unchecked += [name] if theirs else []
        elif ours is not None and abs(theirs - ours) > room and not is_as_stated:
            differing.append(_difference(name, yen(theirs), yen(ours)))
    return differing, unchecked


def _pairs(
    stated: dict[str, tuple[int, int]], step: Step
) -> Iterator[tuple[str, tuple[int, int], int | None]]:
    books, event = step.after, step.entry.event
    if deficit := stated.pop("deficit", None):
        stated["surplus"] = stated.get("surplus", (0, 0))[0] - deficit[0], deficit[1]
    if not isinstance(event, Closing):
        # An opening's balances are those after its 剰余金処分, and a statement's are those before.
        balances = {name: stated.pop(name) for name in _BALANCES if name in stated}
        if balances.keys() - {"surplus"}:
            net = sum(
                amount * (-1 if name == "carried_deficit" else 1) for name, (amount, _) in balances.items()
            )
            ours = (books.facts["separate_reserve"] - books.facts["carried_deficit"]).yen
            yield "reserve_after_appropriation", (net, sum(slack for _, slack in balances.values())), ours
    accounts = event.accounts.headings() if isinstance(event, Closing) and event.accounts else {}
    for names in ((*ASSETS, *LIABILITIES), (*INCOME, *COSTS)):
        accounts |= {name: accounts.get(name, 0) for name in names if not accounts.keys().isdisjoint(names)}
    for name, amount in stated.items():
        if name in shape_of(Accounts).fields:
            yield name, amount, accounts.get(name)
        else:
            booked = books.figure(name) if name in FIGURES else event.__dict__.get(name)
            yield name, amount, booked if isinstance(booked, int) else None


def _difference(name: str, theirs: Text, ours: Text) -> Text:
    return Text(
        "{term} {theirs} here, {ours} in the books",
        "{term}は今回が{theirs}、帳簿が{ours}",
        term=label(name.rpartition(".")[2]),
        theirs=theirs,
        ours=ours,
    )


def _before_the_books(year: Year) -> Text:
    return Text(
        "The column for the year to {end} is older than the plan's opening, and was only added up.",
        "{end}に終わる年度の列は開始残高より前のため、合計の確認だけを行いました。",
        end=year.end,
    )


def _last_year_missing(year: Year) -> Text:
    return Text(
        "前年度 would be the year to {end}, which is not in the books. Check the year. To record that column as a "
        "closing too, head it with its 年度.",
        "前年度（{end}に終わる年度）が帳簿にありません。年度の指定を確認してください。"
        "前年度の列も決算として記録するときは、見出しを「令和4年度」のように年度にします。",
        end=year.end,
    )


def _no_balances(year: Year) -> Text:
    return Text(
        "For the year to {end} there is {found}, but no 純資産額 and no asset. Give the 貸借対照表 as well. {how}",
        "{end}に終わる年度には{found}がありますが、純資産額も資産の科目もありません。貸借対照表も一緒に指定してください。{how}",
        end=year.end,
        found=joined(label(name.rpartition(".")[2]) for name in list(year.figures)[:5]),
        how=SHAPE,
    )
