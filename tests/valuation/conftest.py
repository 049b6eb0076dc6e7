import pytest

from nenkin import Refused
from nenkin.valuation import value
from tests.valuation import plain


@pytest.fixture(autouse=True)
def tables(own_surroundings):
    plain.write_tables()


@pytest.fixture
def valued():
    def run(people, section=None, **more):
        return value(plain.write("census.csv", people), plain.basis(section, **more))

    return run


@pytest.fixture
def refused():
    """The problems of a call, one line each."""

    def run(call, *arguments, **more):
        with pytest.raises(Refused) as refusal:
            call(*arguments, **more)
        return [f"{problem.code} | {problem.describe()}" for problem in refusal.value.problems]

    return run
