"""One plan of each kind and fate that a board may be told about. Amounts are in millions until `history` scales them."""

from tests.support.histories import correcting, event

LONG = "とても長い名前を持つ連合設立型の全国見本産業および関連事業協同組合連合会企業年金基金（架空）"


def at(type, date, **fields):
    has_amounts = any(isinstance(value, int | dict) for value in fields.values())
    return event(type, date, **fields, **({"unit": "百万円"} if has_amounts else {}))


def opening(date="2022-03-31", **fields):
    start = {
        "name": "例示企業年金基金",
        "standard": "new",
        "net_assets": 9300,
        "actuarial_liability": 9500,
        "special_contribution_pv": 500,
        "deterioration_risk": 1500,
        "separate_reserve": 300,
        "minimum_funding": 9000,
        "interest_rate": "2%",
        "members": 1200,
        "payments_per_year": 12,
        "base_date": "2021-03-31",
        "allowance_method": "reserve",
        "allowance_reserve_rate": "3%",
        "shortfall_timing": "next_year",
        "prior_discontinuance_ratios": ["0.9", "0.95", "1.03"],
    }
    return at("opening", date, **start | fields)


def closing(date="2023-03-31", **fields):
    """A bad year: 8,500 against a reserve of 9,600 − 420 = 9,180, so 680 is carried after the 300 is used."""
    figures = {"net_assets": 8500, "actuarial_liability": 9600, "special_contribution_pv": 420}
    return at("closing", date, **figures | {"minimum_funding": 9200, "members": 1180} | fields)


# 9,300 + 400 − 500 − 20 − 30 − 650 = 8,500.
ACCOUNTS = {
    "contribution_income": 400,
    "benefits_paid": 500,
    "administration_fees": 20,
    "management_fees": 30,
    "investment_loss": 650,
}
APPROPRIATION = at("appropriation", "2023-07-20")
MIX = {"domestic_bonds": 3400, "domestic_equities": 1700, "foreign_equities": 1700, "general_account": 1700}


def recalculation(date="2023-12-15", **fields):
    stated = {
        "base_date": "2023-03-31",
        "benefit_pv": 12600,
        "normal_contribution_pv": 3000,
        "asset_mix": MIX,
        "special_contribution": {"method": "level", "years": 12, "start": "2024-04-01"},
    }
    return at("recalculation", date, **stated | fields)


FAILED = [opening(), closing(accounts=ACCOUNTS)]
RECALCULATED = [*FAILED, APPROPRIATION, recalculation()]
_OLD = {"standard": "old", "deterioration_risk": None, "base_date": "2014-03-31"}
_SHARING = {"risk_sharing_contribution_pv": 650, "unadjusted_benefit_pv": 1500}
_TOO_LONG = {"method": "level", "years": 25, "start": "2024-04-01"}

HISTORIES = {
    "opening": [opening()],
    "failed": FAILED,
    "recalculated": RECALCULATED,
    "tolerated": [opening(allowance_reserve_rate="15%"), closing(minimum_funding=8000)],
    "old standard": [opening("2016-03-31", **_OLD), closing("2017-03-31", net_assets=9900)],
    "simplified": [
        opening(
            simplified=True,
            deterioration_risk=None,
            net_assets=62,
            actuarial_liability=60,
            special_contribution_pv=0,
            separate_reserve=2,
            minimum_funding=60,
            members=40,
        ),
        closing(net_assets=66, actuarial_liability=63, special_contribution_pv=0, minimum_funding=62, members=41),
    ],
    "risk sharing": [
        at("opening", "2022-03-31", name="例示基金", standard="new", plan_kind="risk_sharing", net_assets=1000,
           deterioration_risk=400, interest_rate="2%", **_SHARING | {"risk_sharing_contribution_pv": 700}),
        at("closing", "2023-03-31", net_assets=700, net_cash_flow=-20, **_SHARING),
    ],
    "nine months": [opening(next_year_end="2022-12-31"), closing("2022-12-31", accounts=ACCOUNTS)],
    "late recalculation": [
        *FAILED,
        APPROPRIATION,
        closing("2024-03-31", net_assets=8600),
        at("appropriation", "2024-07-20"),
        recalculation(
            "2024-08-01",
            trigger="benefit_change",
            interest_rate="1.5%",
            special_contribution={"method": "level", "years": 12, "start": "2024-09-01"},
        ),
    ],
    "ended": [
        opening(plan_form="fund"),
        closing(),
        APPROPRIATION,
        at("termination", "2023-10-31", net_assets=8400, minimum_funding=9100, reason="事業の廃止"),
    ],
    "merged": [
        *FAILED,
        APPROPRIATION,
        at("plan_transfer", "2023-10-01", direction="out", kind="merger", counterpart="他基金", amount=8450, reason="合併"),
    ],
    "unknown": [
        at("opening", "2022-03-31", name="例示基金", standard="new", net_assets=9300, reported={"reserve": 9300}),
        at("closing", "2023-03-31", net_assets=8500, reported={"reserve": 9100}),
    ],
    "crowded": [
        opening(name=LONG, plan_form="fund", successor_reserve=10, next_year_end="2023-03-31"),
        closing(accounts=ACCOUNTS, members=700, reported={"reserve": 9000, "surplus": -100, "allowance": 5}),
        APPROPRIATION,
        at("terms_change", "2023-09-01", allowance_reserve_rate="4%", reason="見直し"),
        at("plan_transfer", "2023-10-01", direction="out", kind="split", counterpart="他基金", amount=100, reason="分割"),
        recalculation(
            special_contribution=_TOO_LONG,
            exceptions=[{"field": "special_contribution.years", "reason": "厚生局の承認を得た経過措置による。" * 8}],
        ),
        at("contribution_change", "2024-02-01", shortfall_contribution=300, reason="代議員会の議決"),
    ],
}  # fmt: skip


def record(ledger, name):
    ledger.record(HISTORIES[name])
    if name == "crowded":
        ledger.record([correcting(2, HISTORIES[name][1] | {"minimum_funding": 9250})])
