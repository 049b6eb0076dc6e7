"""A request for a valuation, from the page or the API.

Member data stays in memory for the length of the request: it is not spooled, logged or stored.
"""

from __future__ import annotations

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING

from fastapi.concurrency import run_in_threadpool
from fastapi.responses import Response
from starlette.datastructures import FormData, UploadFile
from starlette.exceptions import HTTPException
from starlette.formparsers import MultiPartException, MultiPartParser

from ledger.core.findings import UsageError
from ledger.core.text import Text
from nenkin.exports.formats import file_name
from nenkin.files.source import MEGABYTE, Source
from nenkin.services.evidence import plain_name
from nenkin.web.auditing import download
from nenkin.web.guards import MAX_VALUATION_BYTES
from nenkin.web.visit import Visit

if TYPE_CHECKING:
    from nenkin.valuation import Gains, Reconciliation, Summary, Valuation

MAX_PARTS = 100
MAX_CHANGES = 20
FILES = {
    "census": Text("Census", "加入者データ"),
    "basis": Text("Basis", "評価の前提"),
    "tables": Text("Tables that it names", "死亡率などの表"),
    "previous": Text("Last year's census", "前年度の加入者データ"),
    "previous_basis": Text("Last year's basis", "前年度の評価の前提"),
    "previous_tables": Text("Last year's tables", "前年度の表"),
}
REPORTED = "reported."


class _InMemory(MultiPartParser):
    spool_max_size = 0  # no size at which a part moves to a temporary file


@asynccontextmanager
async def received(visit: Visit, plan: str) -> AsyncIterator[Upload]:
    """The body is read only once the user is known to have the plan."""
    known = await run_in_threadpool(visit.ledger.log, plan)
    request = visit.request
    if not request.headers.get("content-type", "").lower().startswith("multipart/form-data"):
        raise UsageError("bad_request", _NOT_IN_PARTS)
    try:
        form = await _InMemory(
            request.headers, request.stream(), max_files=MAX_PARTS, max_fields=MAX_PARTS
        ).parse()
    except MultiPartException:
        raise UsageError("bad_request", _NOT_IN_PARTS) from None
    except HTTPException:
        raise UsageError("too_large", _TOO_LARGE) from None
    try:
        async with visit.site.valuations:
            yield Upload(visit, known.plan, form)
    finally:
        await form.close()


@dataclass(frozen=True, slots=True)
class Upload:
    visit: Visit
    plan: str
    form: FormData

    def texts(self, name: str) -> list[str]:
        return [each for each in self.form.getlist(name) if isinstance(each, str) and each.strip()]

    def text(self, name: str) -> str | None:
        return next(iter(self.texts(name)), None)

    def files(self, name: str, *, required: bool = False) -> list[Source]:
        found = []
        for each in self.form.getlist(name):
            if isinstance(each, UploadFile) and each.filename:
                each.file.seek(0)
                found.append(Source(plain_name(each.filename), each.file.read()))
        if (required and not found) or self.texts(name):
            message = Text(
                "Choose a file for “{name}”.", "「{name}」のファイルを選んでください。", name=FILES[name]
            )
            raise UsageError("no_file", message)
        if name.endswith("basis") and found[1:]:
            message = Text(
                "“{name}” takes one file.", "「{name}」のファイルは1つだけ選んでください。", name=FILES[name]
            )
            raise UsageError("options_do_not_fit", message)
        return found

    def value(self) -> Valuation:
        census, basis = self.files("census", required=True), self.files("basis", required=True)
        return self._value(census, basis[0], self.files("tables"))

    def _value(self, census: list[Source], basis: Source, tables: list[Source]) -> Valuation:
        from nenkin.valuation import value

        return value(census, basis, rates=self.visit.ledger.statutes(), tables=tables)

    def summary(
        self, found: Valuation, reconciliation: Reconciliation | None, *, sensitivity: bool, cash_flows: bool
    ) -> Summary:
        from nenkin.valuation.inputs import named_values

        changes, vary = self.texts("interest_change"), self.texts("vary")
        if len(changes) + len(vary) > MAX_CHANGES:
            message = Text("Ask for {n} changes at most.", "指定できる変更は{n}件までです。", n=MAX_CHANGES)
            raise UsageError("options_do_not_fit", message)
        return found.summary(
            interest_changes=changes,
            member=self.text("member"),
            reconciliation=reconciliation,
            cash_flows=cash_flows,
            variations=found.variations(named_values(vary), usual=sensitivity) if vary or sensitivity else (),
            gains=self._gains(found),
            reported=[
                (name.removeprefix(REPORTED), each)
                for name in self.form
                if name.startswith(REPORTED)
                for each in self.texts(name)
            ],
        )

    def _gains(self, found: Valuation) -> Gains | None:
        tables, flow = self.files("previous_tables"), self.text("net_cash_flow")
        basis = self.files("previous_basis", required=bool(tables))
        if not (census := self.files("previous", required=bool(basis or flow))):
            return None
        earlier = (
            self._value(census, basis[0], tables or self.files("tables"))
            if basis
            else found.year_before(census)
        )
        return found.gains(earlier, net_cash_flow=flow)

    def members(self) -> Response:
        found = self.value()
        name = file_name(self.plan, f"{found.date}-members", "csv")
        return download(found.members_csv(language=self.visit.language), name, "csv")


def workbook(visit: Visit, kind: str) -> Response:
    from nenkin.valuation import basis_template, census_template

    write = census_template if kind == "census" else basis_template
    return download(write(visit.language), f"{FILES[kind].render(visit.language)}.xlsx", "xlsx")


_NOT_IN_PARTS = Text(
    "Send the files as multipart/form-data, {n} at most.",
    "ファイルはフォームから送信してください（{n}個まで）。",
    n=MAX_PARTS,
)
_TOO_LARGE = Text(
    "The files come to more than {n} MB. Value them with `nenkin value`.",
    "ファイルの合計が{n}MBを超えています。`nenkin value` で計算してください。",
    n=MAX_VALUATION_BYTES // MEGABYTE,
)
