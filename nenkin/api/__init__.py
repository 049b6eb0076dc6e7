"""The `Ledger`: every operation that the command line and the web app offer.

An operation imports its own modules, because importing them all would take longer than `show` does.
"""

from nenkin.api.all_plans import ListingOperations
from nenkin.api.assurance import AssuranceOperations
from nenkin.api.auditing import AuditingOperations
from nenkin.api.opened import default_user
from nenkin.api.portfolio import PortfolioOperations
from nenkin.api.rates import RateOperations
from nenkin.api.recording import Events, RecordingOperations
from nenkin.api.reports import ReportOperations
from nenkin.api.upkeep import Migration, UpkeepOperations

__all__ = ["Events", "Ledger", "Migration", "default_user"]


class Ledger(
    RecordingOperations,
    ReportOperations,
    ListingOperations,
    AuditingOperations,
    AssuranceOperations,
    PortfolioOperations,
    RateOperations,
    UpkeepOperations,
):
    """The books of any number of plans, in one database.

    `db` is a path, a postgresql:// URL, or an audit file to read; the default is NENKIN_DB, else nenkin.db.
    `user` is recorded on each event; the default is NENKIN_USER, else the login name. `rates` is a file of
    statutory rates to lay over those that ship or were added; the default is NENKIN_RATES. With more than one of `workers`,
    work on many plans starts that many processes, so a script needs `if __name__ == "__main__":`.

    Reports take `fy` (the year as closed) or `as_of` (after that day's events), and `known_at` (a seq
    or a time). Every failure that a user can mend is a `NenkinError`.
    """
