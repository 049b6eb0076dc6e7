"""The yearly statutory rates that the ledger adds to those that ship."""

from __future__ import annotations

from decimal import Decimal
from typing import TYPE_CHECKING

from ledger.core.findings import NenkinError
from ledger.core.text import Text
from nenkin.api.opened import Opened, default_user
from nenkin.files.parsing import arguments

if TYPE_CHECKING:
    from ledger.rules.law import Statutes
    from nenkin.services.yearly_rates import YearlyRates
    from nenkin.storage.added_rates import AddedRate


class RateOperations(Opened):
    def statutes(self) -> Statutes:
        """All that a new event would use. `calculate` and `value` take it as their `rates`."""
        return self._statutes()

    def yearly_rates(self) -> YearlyRates:
        """Each year's 下限予定利率 and 非継続基準の予定利率, which are missing, and who added what."""
        from nenkin.services.yearly_rates import overview

        return overview(self._added_rates(), self._clock().astimezone().date())

    def add_rate(
        self, name: str, fy: int | str, value: str | Decimal, *, source: str, replace: bool = False
    ) -> AddedRate:
        """A missing year's rate, for the events that any plan records from now on. The year runs April to March."""
        return self._change_rate(name, fy, "" if value is None else value, source, replace)

    def withdraw_rate(self, name: str, fy: int | str, *, reason: str) -> AddedRate:
        """The year is missing again. Events keep the value that they were sealed with."""
        return self._change_rate(name, fy, None, reason, True)

    def _change_rate(self, name: str, fy: int | str, value: object, source: str, replace: bool) -> AddedRate:
        from nenkin.services.yearly_rates import change

        if self._store.only is not None or self._role == "auditor":
            raise for_all_plans_only()
        year, who = arguments.year(fy) or 0, arguments.user_name(self._user or default_user())
        with self._store.writing(create=True) as session:
            return change(session, name, year, value, source, who, self._clock(), replace=replace)


def for_all_plans_only() -> NenkinError:
    return NenkinError(
        "forbidden",
        Text(
            "A rate holds for every plan, so only an administrator of all plans can add one.",
            "利率は全制度に適用されるため、追加できるのは全制度の管理者だけです。",
        ),
    )
