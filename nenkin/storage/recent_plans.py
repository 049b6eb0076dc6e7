"""The plans that a server read last, so that the several questions of one page cost one replay."""

from collections import OrderedDict
from threading import Lock

from ledger.plan.aggregate import Plan


class RecentPlans:
    def __init__(self, most: int = 0) -> None:
        self.most, self._lock = most, Lock()
        self._by_head: OrderedDict[str, Plan] = OrderedDict()

    def same_as(self, plan: Plan) -> Plan:
        """`plan` was just read and its chain checked, so its head hash stands for every byte, and none is stale."""
        with self._lock:
            kept = self._by_head[plan.head_hash] = self._by_head.pop(plan.head_hash, plan)
            if len(self._by_head) > self.most:
                self._by_head.popitem(last=False)
        return kept
