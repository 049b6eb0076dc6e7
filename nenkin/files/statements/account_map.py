"""Where a user places the accounts that the chart does not have."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from itertools import dropwhile
from typing import get_args

from ledger.core.findings import Problem, Refused
from ledger.core.glossary import TERMS
from ledger.core.text import Text, joined, verbatim
from ledger.events.accounts import Heading
from ledger.events.fiscal import Closing, FiscalEvent
from ledger.rules.chart import SIDE_NAMES, Side, account_named, chart, spelling_key
from nenkin.files.parsing import arguments
from nenkin.files.parsing.values import is_blank
from nenkin.files.source import Pairs, Source, Supplied
from nenkin.files.statements.vocabulary import cleaned, meaning
from nenkin.files.structured import read_json, read_yaml
from nenkin.files.tables.formats import is_table, read_grids
from nenkin.files.tables.grid import Row
from nenkin.files.tables.headings import words_of

NOT_READ = "not_read"
HEADINGS: tuple[str, ...] = get_args(Heading)
MAX_CHOICES = 500


def name_key(name: str) -> str:
    return spelling_key(cleaned(words_of(name))[0])


def checked_map(choices: Iterable[tuple[object, object, Text | None]]) -> dict[str, str]:
    """Headings by `name_key`, from each name with its heading in any spelling, and its place."""
    found, problems = dict[str, str](), []
    for count, (name, value, place) in enumerate(choices):
        if count >= MAX_CHOICES:
            message = Text("A map holds up to {n} accounts.", "対応表の科目は{n}件までです。", n=MAX_CHOICES)
            raise Refused([Problem("too_large", message, place=place)])
        words = words_of(str(value))
        account = account_named(words)
        heading = (
            NOT_READ
            if words in (NOT_READ, "#", TERMS[f"account_heading:{NOT_READ}"].ja)
            else account and account.heading
        )
        if not heading or found.setdefault(name_key(str(name)), heading) != heading:
            message = Text(
                "“{name}” is placed under “{value}”. Give it one of these, once: {all}.",
                "「{name}」の大分類が「{value}」になっています。次のいずれか1つを指定してください: {all}。",
                name=str(name)[:60],
                value=words[:60],
                all=joined(
                    [*(verbatim(chart()[each].ja) for each in HEADINGS[:-1]), verbatim("読み込まない")]
                ),
            )
            problems.append(Problem("unknown_choice", message, place=place))
    if problems:
        raise Refused(problems)
    return found


def supplied(plan: str | None, fy: arguments.Year, accounts: Mapping[str, str]) -> Supplied:
    return Supplied(None if plan is None else arguments.plan_id(plan), arguments.year(fy), accounts)


def offered_headings() -> list[tuple[Text, list[tuple[str, Text]]]]:
    """The headings to choose from, by side."""
    offered = [
        (words, [(name, TERMS[name].label) for name in HEADINGS[:-1] if chart()[name].side == side])
        for side, words in SIDE_NAMES.items()
    ]
    return [
        *offered,
        (Text("No account", "科目ではない"), [(NOT_READ, TERMS[f"account_heading:{NOT_READ}"].label)]),
    ]


def read_map(source: Source) -> dict[str, str]:
    """Two columns, the printed name and its heading; or the same as YAML or JSON."""
    if not is_table(source):
        documents = (read_json if source.suffix == ".json" else read_yaml)(source)
        pairs = (
            (pair, each.place)
            for each in documents
            for pair in (each.value if isinstance(each.value, Pairs) else [("", each.value)])
        )
        return checked_map((name, getattr(value, "value", value), place) for (name, value), place in pairs)
    rows = (
        (cells, grid.place(number))
        for grid in read_grids(source)
        for number, row in dropwhile(lambda pair: _is_title(pair[1]), enumerate(grid.rows()))
        if (cells := [cell for cell in row if not is_blank(cell)])
    )
    return checked_map(
        (cells[0], cells[1] if len(cells) > 1 else "", place)
        for cells, place in rows
        if not words_of(cells[0]).startswith("#") and meaning(words_of(cells[0])).sort != "corner"
    )


def _is_title(row: Row) -> bool:
    return sum(not is_blank(cell) for cell in row) < 2


def earlier_choices(events: Iterable[FiscalEvent]) -> dict[str, str]:
    """What the plan's closings have placed, so that an account is asked about once."""
    subs = (
        sub
        for event in events
        if isinstance(event, Closing) and event.accounts
        for sub in event.accounts.sub_accounts or ()
    )
    return {name_key(sub.name): sub.account_heading for sub in subs if account_named(sub.name) is None}


def unknown_account(name: str, side: Side | None, place: Text) -> Problem:
    """The problem's field is the name, for a page to ask about."""
    offered: Mapping[Side | None, Text] = {
        side: joined(verbatim(chart()[each].ja) for each in HEADINGS[:-1] if chart()[each].side == side)
    }
    message = Text(
        "“{name}” is not an account that the ledger knows. Say which heading it belongs to{offered}: in the web "
        "app, or with --map and a file with the line “{name},HEADING”. 読み込まない leaves it out.",
        "「{name}」は登録されていない科目です。どの大分類{offered}に当たるかを、Web画面で選ぶか、"
        "「{name},大分類」と書いた対応表を --map で指定してください。科目でなければ「読み込まない」を指定します。",
        name=name[:100],
        offered=Text(" ({all})", "（{all}）", all=offered[side]) if side else "",
    )
    return Problem("unknown_account", message, field=name[:100], place=place)
