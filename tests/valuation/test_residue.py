"""The residue of a terminated plan, shared by 令57条."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ledger.actuarial.basis import WindingUp
from ledger.actuarial.winding_up import share_out
from tests.valuation.plain import FORMER, STAFF, VARIANTS, active, former
from tests.valuation.test_doubtful_input import codes
from tests.valuation.test_funding import assumed

EVERYONE = [*STAFF, *FORMER]
TWO = {"minimum_method": 2, "age_factor": "one"}


WAYS = ("pro_rata", "recipients_first", "contributors_first", "both_first")


@given(
    st.lists(
        st.tuples(st.integers(0, 10**9), st.booleans(), st.integers(0, 10**9), st.integers(1, 10**9)),
        min_size=1,
        max_size=12,
    ),
    st.integers(0, 8 * 10**9),
    st.sampled_from(WAYS),
)
def test_the_residue_is_shared_out_in_full_to_the_yen(people, residue, way):
    minimum, former, funded, key = map(np.array, zip(*people, strict=True))
    shares = share_out(WindingUp(residue, way), minimum, former, funded, key).shares.tolist()
    assert sum(shares) == residue

    # 令57条1項, clause by clause, in exact fractions.
    def divided(amount, weights):
        return [Fraction(amount * w, sum(weights) or 1) for w in weights]

    owed = minimum.tolist()
    if residue > sum(owed):
        exact = [m + extra for m, extra in zip(owed, divided(residue - sum(owed), key.tolist()), strict=True)]
    else:
        first = [
            {
                "pro_rata": 0,
                "recipients_first": m * left,
                "contributors_first": min(own, m),
                "both_first": m if left else min(own, m),
            }[way]
            for m, left, own, _ in people
        ]
        rest = divided(max(residue - sum(first), 0), [m - f for m, f in zip(owed, first, strict=True)])
        exact = [a + b for a, b in zip(divided(min(residue, sum(first)), first), rest, strict=True)]
        assert all(share <= m for share, m in zip(shares, owed, strict=True))
    assert all(abs(share - amount) < 1 for share, amount in zip(shares, exact, strict=True))


@pytest.mark.parametrize(
    ("way", "residue", "shares", "article"),
    [
        ("イ", 501, [201, 200, 100], "令57条1項2号イ"),
        ("ロ", 500, [400, 67, 33], "令57条1項2号ロ"),
        ("ロ", 300, [300, 0, 0], "令57条1項2号ロ"),
        ("ハ", 500, [178, 233, 89], "令57条1項2号ハ"),  # 100 first, then 400 by 400 : 300 : 200
        ("ニ", 600, [400, 160, 40], "令57条1項2号ニ"),
        ("ニ", 250, [200, 50, 0], "令57条1項2号ニ"),
        ("ロ", 1500, [600, 600, 300], "令57条1項1号"),
    ],
)
def test_the_four_ways_with_their_worksheets(valued, way, residue, shares, article):
    section = {"name": "s", "benefit_formula": "points", "point_value": 1} | TWO
    people = [
        former("P", "male", 70, "pensioner", 400, 1, pension_form="certain"),
        active("A", "male", 40, 10, 1) | {"points": 400, "member_funded": 100},
        active("B", "male", 30, 5, 1) | {"points": 200},
    ]
    found = valued(people, section, residue=residue, distribution_method=way)
    assert [row["winding_up_share"] for row in found.members()] == shares
    assert found.summary().worksheets[-1].lines[3].article == article
    lines = [found.member(name)[0].worksheets[-1].lines for name in "PAB"]
    assert [each[-1].amount for each in lines] == shares and {each[-2].amount for each in lines} <= {0, 1}


def test_an_excess_may_go_by_the_actuarial_liability(valued):
    found = valued(
        EVERYONE,
        VARIANTS["rights"] | TWO,
        **assumed("entry_age", residue=10**9, excess_key="責任準備金"),
    )
    rows, excess = list(found.members()), 10**9 - found.figures["minimum_funding"]
    keys = [max(row["actuarial_liability"], 0) for row in rows]
    assert [row["winding_up_share"] - row["minimum_funding"] for row in rows] == pytest.approx(
        [excess * k / sum(keys) for k in keys], abs=1
    )
    assert "no_member_funded" in codes(valued(FORMER, residue=5, distribution_method="ハ"))
    assert "residue_not_shared" in codes(valued([FORMER[0] | {"annual_pension": 0}], residue=5))
