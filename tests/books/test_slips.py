"""A developer's slip fails loudly, and never passes for an unknown figure."""

from datetime import date

import pytest

from ledger.core.quantity import Quantity
from ledger.core.text import Text
from ledger.plan.books import Books
from ledger.plan.posting import Posting
from ledger.rules.law import Law, shipped


@pytest.fixture
def post():
    return Posting(Books.blank(date(2024, 3, 31)), 1, Law({}, shipped()))


@pytest.mark.parametrize(
    "slip",
    [
        lambda post: post.facts["base_membres"],
        lambda post: post.facts.plus(base_membres=1),
        lambda post: post.set("base_membres", 1),
        lambda post: post.state(base_membres=1),
        lambda post: post.carry("base_membres", Quantity(1)),
        lambda post: post.default("base_membres", Quantity(1)),
        lambda post: post.forget("base_membres"),
    ],
)
def test_a_misspelt_fact_raises(post, slip):
    assert not post.facts["base_members"].known
    with pytest.raises(KeyError, match="base_membres"):
        slip(post)


@pytest.mark.parametrize(
    "slip",
    [
        lambda facts: facts.__setitem__("members", Quantity(2)),
        lambda facts: facts.__delitem__("members"),
        lambda facts: facts.update(members=Quantity(2)),
        lambda facts: facts.pop("members"),
        lambda facts: facts.clear(),
    ],
)
def test_only_a_posting_writes_a_fact(post, slip):
    post.set("members", 1)
    with pytest.raises(TypeError, match="only through a Posting"):
        slip(post.facts)
    assert (post.facts["members"].value, post.facts["members"].seq) == (1, 1)
    assert not post.before.facts["members"].known


@pytest.mark.parametrize("binding", [True, False])
def test_a_trial_returns_its_own_objections(post, binding):
    post.object("zero_amount", Text("", ""))
    with post.trial(binding=binding) as objections:
        post.possible("members", 2, None, 1, "")
    assert [problem.code for problem in objections] == ["outside_limit"]
    assert [problem.code for problem in post.outcome()[1]] == ["zero_amount", *["outside_limit"] * binding]


def test_a_code_outside_the_registry_raises(post):
    with pytest.raises(KeyError, match="headcount_chagned"):
        post.warn("headcount_chagned", Text("", ""))
