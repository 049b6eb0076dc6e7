"""The census (加入者データ): one row for each person in each 給付区分, in one file or several."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from hashlib import sha256

import numpy as np

from ledger.actuarial.arrays import Flags, Floats, Ints
from ledger.actuarial.basis import Basis
from ledger.actuarial.census import ACTIVE, PENSIONER, STATUSES
from ledger.actuarial.census_faults import faults
from ledger.core.findings import Finding, Problem, Refused
from ledger.core.glossary import field_label
from ledger.core.text import Text, joined, verbatim
from nenkin.files.parsing.fields import required
from nenkin.files.source import Source
from nenkin.files.tables.columns import Records, no_column
from nenkin.files.tables.mistakes import Mistakes
from nenkin.files.valuation import census_terms as terms
from nenkin.files.valuation.census_headings import LEAVING, LEFT_OUT, Dialect, meaning
from nenkin.files.valuation.named_tables import plain_name

MAX_FILES = 20
_MAX_LISTED = 50
_USUAL_LATEST_START = 65
_INSTEAD = {
    "service": {"entry_date", "service_months"},
    "annual_pension": {"monthly_pension", "deferred_lump_sum"},
    "guarantee_years": {
        "guarantee_months",
        "remaining_guarantee",
        "remaining_guarantee_months",
        "guarantee_end",
    },
    "start_age": {"pension_start"},
}


@dataclass(frozen=True, slots=True)
class CensusFile:
    """`person` is, for each row, the first row with the same id.

    `plain_guarantee` marks the pensions in payment whose 保証期間 was taken to be the years left.
    """

    ids: list[str]
    person: Ints
    columns: dict[str, Floats]
    sha256: str
    findings: tuple[Finding, ...]
    plain_guarantee: Flags


def read_census(
    sources: Source | Sequence[Source], basis: Basis, dialect: Dialect | None = None
) -> CensusFile:
    sources, dialect = [sources] if isinstance(sources, Source) else sources, dialect or Dialect()
    if not 0 < len(sources) <= MAX_FILES:
        message = Text(
            "A census is in 1 to {n} files.",
            "加入者データは1個から{n}個のファイルで指定します。",
            n=MAX_FILES,
        )
        raise Refused([Problem("out_of_range", message)])
    names = [section.name for section in basis.sections]
    records = Records(sources, dialect.layout(names), Mistakes())
    _leave_out(records)
    columns, ids = records.values, records.texts["member_id"]
    records.require("sex")
    _fill_from_parts(records, dialect, names)
    if len(names) > 1:
        records.require("section")
    else:
        columns["section"] = np.zeros(records.count)
    terms.merge_months(records)
    columns["age"], columns["full_age"] = terms.ages(records, basis)
    _statuses(records, basis)
    columns["service"] = terms.service(records, basis.day)
    columns["start_age"] = terms.start_ages(records, basis.day)
    columns["guarantee_years"], plain_guarantee = terms.guarantees(records, basis)
    person = _people(records, ids)
    absent = set()
    for fault in faults(columns, basis):
        if fault.code != "missing_field" or {fault.field, *_INSTEAD.get(fault.field, ())} & records.present:
            records.object_to(fault.rows, fault.code, fault.field, fault.message, fault.article)
        elif fault.rows.any() and fault.field not in absent:
            absent.add(fault.field)
            records.mistakes.add(no_column(fault.field, records.place(int(fault.rows.argmax()))))
    unread = list(_unread(records))
    if absent:
        records.mistakes.problems += [Problem(finding.code, finding.message) for finding in unread[:1]]
    records.mistakes.refuse_if_any()
    return CensusFile(ids, person, columns, _digest(sources), (*records.findings, *unread), plain_guarantee)


def _digest(sources: Sequence[Source]) -> str:
    """Of several files: that of their own digests, sorted, each on a line."""
    digests = sorted(source.sha256 for source in sources)
    return (
        sha256("".join(f"{each}\n" for each in digests).encode()).hexdigest() if digests[1:] else digests[0]
    )


def _leave_out(records: Records) -> None:
    """An export may list those who have left with nothing owed, and staff who are not members."""
    out = records.values["status"] == LEFT_OUT
    if not out.any():
        return
    if out.all():
        message = Text("Every row has a status that is skipped.", "すべての行が、読み込まない区分です。")
        raise Refused([Problem("no_rows", message, place=verbatim(records.source.name))])
    records.keep(~out)
    message = Text(
        "Rows left out for their status, as the basis's {codes} says: {n:,}.",
        "評価の前提の{codes}に従い、{n:,}行を評価から除きました。",
        codes=field_label("census_codes"),
        n=int(np.count_nonzero(out)),
    )
    records.findings.append(Finding("rows_skipped", "info", message))


def _fill_from_parts(records: Records, dialect: Dialect, sections: list[str]) -> None:
    """What the basis says of a whole file or sheet fills the blanks in it."""
    for part in dialect.parts:
        stated = {
            "status": part.status and STATUSES.index(part.status),
            "section": part.section and meaning("section", sections, part.section),
        }
        for sheet, rows in records.sheets():
            if plain_name(part.census_file) in map(
                plain_name, (sheet.grid.source.name, sheet.grid.sheet or "")
            ):
                for name, value in stated.items():
                    if value is not None:
                        values = records.values[name] = records.values[name].copy()
                        values[rows] = np.where(np.isnan(values[rows]), value, values[rows])
                        records.present.add(name)


def _statuses(records: Records, basis: Basis) -> None:
    """A sheet without the column holds active members, or pensioners where they have a pension and are old enough.

    A younger one could be deferred, retired early or a survivor, and is asked about.
    """
    values = records.values
    status = values["status"] = values["status"].copy()
    unsaid = np.zeros(records.count, dtype=bool)
    for sheet, rows in records.sheets():
        unsaid[rows] = "status" not in sheet.positions and np.isnan(status[rows]).all()
    records.object_to(np.isnan(status) & ~unsaid, "missing_field", "status", required("status"))
    if not unsaid.any():
        return
    own = terms.by_section(
        basis, values["section"], [section.pension.start_age for section in basis.sections]
    )
    start = np.where(
        np.isnan(values["start_age"]), np.nan_to_num(own, nan=_USUAL_LATEST_START), values["start_age"]
    )
    started = values["pension_start"] <= basis.day.toordinal()
    started |= np.isnan(values["pension_start"]) & (values["full_age"] >= start)
    paid, owed = values["annual_pension"] > 0, values["deferred_lump_sum"] > 0
    status[unsaid & ~paid & ~owed], status[unsaid & paid & started] = ACTIVE, PENSIONER
    message = Text(
        "The status cannot be told from this row. Add a column {field}, or state it for the file in the basis's {parts}.",
        "この行からは区分が分かりません。{field}の列を加えるか、評価の前提の{parts}でファイルごとに指定してください。",
        field=field_label("status"),
        parts=field_label("census_parts"),
    )
    records.object_to(unsaid & np.isnan(status), "missing_field", "status", message)
    active, pensioners = (int(np.count_nonzero(unsaid & (status == kind))) for kind in (ACTIVE, PENSIONER))
    if active:
        message = Text(
            "There is no column {field}, so {n:,} rows are taken to be active members.",
            "{field}の列がないため、{n:,}行を加入者として扱いました。",
            field=field_label("status"),
            n=active,
        )
        records.findings.append(Finding("status_assumed", "info", message))
    if pensioners:
        message = Text(
            "There is no column {field}, so {n:,} rows with a pension are taken to be old-age pensioners. "
            "Check that none is a survivor or has deferred it.",
            "{field}の列がないため、年金額のある{n:,}行を老齢給付金の受給者として扱いました。"
            "遺族や繰下げ中の人が含まれていないか確認してください。",
            field=field_label("status"),
            n=pensioners,
        )
        records.findings.append(Finding("status_assumed", "warning", message))


def _unread(records: Records) -> Iterator[Finding]:
    def listed(headings: list[str]) -> Text:
        shown = [*headings[:_MAX_LISTED], *["…"] * (len(headings) > _MAX_LISTED)]
        return joined(verbatim(words[:60]) for words in shown)

    if unread := list(dict.fromkeys(words for sheet, _ in records.sheets() for words in sheet.unread)):
        message = Text(
            "Columns that were not read: {headings}. To have one read, name it in the basis's {columns}.",
            "次の列は読み込んでいません: {headings}。読み込む場合は、評価の前提の{columns}に入力してください。",
            headings=listed(unread),
            columns=field_label("census_columns"),
        )
        yield Finding("columns_not_read", "info", message)
    sheets = (sheet for sheet, _ in records.sheets() if "status" not in sheet.positions)
    if leaving := list(
        dict.fromkeys(words for sheet in sheets for words in sheet.unread if LEAVING.search(words))
    ):
        message = Text(
            "The census has entries under {headings}, and no {field}. Check that it holds nobody who has left.",
            "{headings}の列に入力があり、{field}の列がありません。退職済みの人が含まれていないか確認してください。",
            headings=listed(leaving),
            field=field_label("status"),
        )
        yield Finding("leavers_in_census", "warning", message)


def _people(records: Records, ids: list[str]) -> Ints:
    seen: dict[str, int] = {}
    person = np.fromiter(map(seen.setdefault, ids, range(len(ids))), np.int64, len(ids))
    nameless = person == seen.get("", -1)
    message = Text(
        "{field} is required: one line of at most 100 characters.",
        "{field}を100文字以内で入力してください。",
        field=field_label("member_id"),
    )
    records.object_to(nameless, "missing_field", "member_id", message)
    if len(seen) == len(ids):
        return person

    section = records.values["section"]
    keys = person * 1024 + np.nan_to_num(section).astype(np.int64)
    _, firsts, inverse = np.unique(keys, return_index=True, return_inverse=True)
    first = firsts[inverse]
    twice = (first != np.arange(len(ids))) & ~nameless & ~np.isnan(section)

    def duplicate(row: int) -> Problem:
        message = Text(
            "Member {id} is already in {first}.",
            "加入者番号{id}は{first}にもあります。",
            id=ids[row],
            first=records.place(int(first[row])),
        )
        return Problem("duplicate_member", message, field="member_id", place=records.place(row, "member_id"))

    records.mistakes.each(np.flatnonzero(twice), duplicate)
    for name in ("sex", "age"):
        message = Text(
            "The same member has another {field} in an earlier row.",
            "同じ加入者番号の前の行と{field}が異なります。",
            field=field_label(name),
        )
        values = records.values[name]
        records.object_to(
            (np.abs(values - values[person]) > 0) & ~twice & ~nameless, "contradiction", name, message
        )
    return person
