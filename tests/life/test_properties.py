"""What must hold for any amounts. No published answer exists, so each rule is checked by a second route."""

from fractions import Fraction
from tempfile import TemporaryDirectory

from hypothesis import assume, given, settings
from hypothesis import strategies as st

from nenkin import Ledger, calculate
from tests.life.histories import SMOOTHED, closed, opened, transfer

YEN = st.integers(1, 10**12)


@given(st.lists(st.tuples(st.integers(0, 10**11), YEN), min_size=2, max_size=5), YEN, st.booleans())
def test_the_parts_of_a_split_add_up_to_the_whole(groups, assets, pensioners_first):
    """Each group, of pensioners and members, leaves in turn. It gets what the article gives it from the whole."""
    old, young = (sum(side) for side in zip(*groups, strict=True))
    assets = assets % (old + young) if pensioners_first else assets
    first = min(assets, old) if pensioners_first else 0
    left, parts = assets, []
    for n, (pensioners, members) in enumerate(groups):
        rest = groups[n:]
        inputs = {"net_assets": left, "key_total": sum(map(sum, rest)), "key_moved": pensioners + members}
        if pensioners_first:
            assume(left < inputs["key_total"])
            totals = {"pensioners_total": sum(p for p, _ in rest), "pensioners_moved": pensioners}
            inputs |= {"method": "pensioners_first", **totals}
            exact = Fraction(first * pensioners, old or 1) + Fraction((assets - first) * members, young)
        else:
            exact = Fraction(assets * (pensioners + members), old + young)
        found = calculate("split", inputs).figures
        assert found["assets_moved"] + found["assets_remaining"] == left
        assert abs(found["assets_moved"] - exact) <= Fraction(n + 1, 2)
        left = found["assets_remaining"]
        parts.append(found["assets_moved"])
    assert (sum(parts), left) == (assets, 0)


@settings(max_examples=15)
@given(YEN, YEN, st.integers(0, 100), st.integers(0, 100), st.booleans())
def test_a_transfer_conserves_assets_and_reserves_and_makes_no_result(
    liability, other, share, spare, smoothed
):
    reserve = liability * spare // 100
    moved_liability, moved_reserve = liability * share // 100, reserve * share // 100
    moved, terms = moved_liability + moved_reserve, SMOOTHED if smoothed else {}
    events = []
    for plan, sign, direction, owes, holds in (
        ("p", -1, "out", liability, reserve),
        ("q", 1, "in", other, 0),
    ):
        after = owes + holds + sign * moved, owes + sign * moved_liability
        events += [
            opened(
                plan=plan, net_assets=owes + holds, actuarial_liability=owes, separate_reserve=holds, **terms
            ),
            transfer(
                moved,
                direction=direction,
                plan=plan,
                counterpart="pq".replace(plan, ""),
                separate_reserve=moved_reserve,
            ),
            closed("2025-03-31", *after, plan=plan, accounts={f"transfers_{direction}": moved}),
        ]
    with TemporaryDirectory() as folder, Ledger(f"{folder}/nenkin.db", user="tester") as ledger:
        ledger.record(events)
        states = [ledger.show(plan) for plan in "pq"]
        unexplained = [ledger.statements(plan).income_statement.credits["unexplained"] for plan in "pq"]
    both = {
        name: sum(state.figures[name] for state in states)
        for name in ("actuarial_assets", "separate_reserve")
    }
    assert both == {"actuarial_assets": liability + reserve + other, "separate_reserve": reserve}
    assert ([state.figures["surplus"] for state in states], unexplained) == ([0, 0], [0, 0])
    assert not [f.code for state in states for f in state.findings if f.code.startswith("transfer")]


@given(
    benefits=st.integers(10**6, 10**12),
    funded=st.integers(60, 200),
    risk_share=st.integers(0, 50),
    steps=st.integers(1, 5),
    delayed=st.booleans(),
    current=st.integers(70, 130),
    shares=st.lists(st.integers(0, 6), min_size=5, max_size=5),
)
def test_adjusted_benefits_meet_the_equation(benefits, funded, risk_share, steps, delayed, current, shares):
    funds, risk = benefits * funded // 100, benefits * risk_share // 100
    yearly = [benefits * share // 100 for share in shares][: steps - 1 + delayed]
    inputs = {
        "benefit_funds": funds,
        "unadjusted_benefit_pv": benefits,
        "deterioration_risk": risk,
        "phasing_years": steps,
        "adjustment_timing": "year_after_next" if delayed else "next_year",
        "current_adjustment_rate": f"{current}%",
    }
    found = calculate("adjustment-rate", inputs | ({"yearly_benefit_pvs": yearly} if yearly else {})).figures
    old, new = Fraction(current, 100), Fraction(found["adjustment_rate"])
    rates = [old] * delayed + [old + (new - old) * Fraction(n, steps) for n in range(1, steps + 1)]
    adjusted = sum(r * value for r, value in zip(rates, [*yearly, benefits - sum(yearly)], strict=True))
    slack = 1 + benefits / 10**10  # the rate is published to ten places
    assert abs(adjusted - found["benefit_pv"]) <= slack
    assert abs(Fraction(found["next_adjustment_rate"]) - rates[0]) < 1e-9
    if funds > benefits + risk:
        assert found["benefit_pv"] + risk == funds
    elif funds < benefits:
        assert found["benefit_pv"] == funds
    else:
        assert new == 1


@given(st.lists(st.integers(0, 10**11), min_size=5, max_size=5), st.integers(0, 100))
def test_the_last_two_exit_methods_are_the_greater_of_the_first_three(amounts, share):
    names = "special_contribution_pv", "net_assets", "actuarial_assets", "reserve", "minimum_funding"
    inputs = dict(zip(names, amounts, strict=True)) | {"share": f"{share}%"}
    one, two, three, four, five = (
        calculate("employer-exit", inputs | {"method": method}).figures["exit_contribution"]
        for method in "12345"
    )
    assert (four, five, one <= two) == (max(one, three), max(two, three), True)
