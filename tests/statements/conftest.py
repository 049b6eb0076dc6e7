import pytest

from nenkin import Refused
from nenkin.files.source import Source
from tests.support.histories import event

M = 10**6
OPENING = event("opening", "2023-03-31", name="例示基金", standard="old", unit="百万円", net_assets=12400, actuarial_liability=9800, separate_reserve=2600)  # fmt: skip


class Fund:
    """An invented fund whose books open on 2023-03-31."""

    def __init__(self, ledger):
        self.ledger = ledger
        ledger.record([OPENING])

    def record(self, text, name="kessan.txt", **options):
        data = text if isinstance(text, bytes) else text.encode()
        return self.ledger.record(Source(name, data), **{"plan": "p"} | options)

    def refusal(self, text, **options):
        with pytest.raises(Refused) as caught:
            self.record(text, **options)
        return caught.value.problems

    def figures(self, *names, fy=2023):
        found = self.ledger.show("p", fy=fy).figures
        return tuple(found[name] / M for name in names)

    def closing(self):
        return [each.event for each in self.ledger.log("p").events if each.type == "closing"][-1]


def warnings(receipt):
    found = (*receipt.findings, *receipt.plans[0].findings)
    return [f.code for f in found if f.severity == "warning" and not f.code.endswith("_not_evaluated")]


@pytest.fixture
def fund(ledger):
    return Fund(ledger)
