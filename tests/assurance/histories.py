"""A plan on the standard's 数値例Ⅱ, and short ways to write memoranda."""

from nenkin import Source
from tests.support.histories import appropriation, closing, correcting, event, opening
from tests.support.serving import PASSWORD

# FY2018: the reserve is 400 + 300 − 100 = 600, so assets of 650 give a surplus of 50.
# FY2019 is in balance, so its reserve is the assets less the 別途積立金: 500 − 50 = 450.
YEARS = [opening(), closing(2019, 650), appropriation(2019), closing(2020, 500)]
# The surplus becomes 80, and the next year's reserve 420.
LATE_CORRECTION = correcting(2, closing(2019, 680))

REPORT = Source("数理報告書.pdf", b"%PDF-1.7 \x00\xff the actuary's report")


def sign_off(year, role="actuary", date=None, **fields):
    stated = {"fiscal_year": year, "role": role, "by": "確認者"} | fields
    return event("sign_off", date or f"{year + 1}-07-10", **stated)


def filing(year, date=None, **fields):
    return event("report_filing", date or f"{year + 1}-07-25", fiscal_year=year, **fields)


def two_administrators(ledger, plan="p"):
    """Each as the web app sees them, once the plan requires approval."""
    for name in ("first", "second"):
        ledger.users.add(name, PASSWORD, "administrator", None)
    ledger.require_approval(plan)
    return (ledger.acting_as(name, role="administrator") for name in ("first", "second"))


def codes(items):
    return [item.code for item in items]
