"""The books in the plainest arithmetic, written apart from the product, and random histories for it."""

from dataclasses import dataclass, replace

from tests.support.histories import (
    appropriation,
    closing,
    correcting,
    drawdown,
    event,
    opening,
    recalculation,
)


class Impossible(Exception):
    pass


@dataclass
class Model:
    year: int = 0
    assets: int = 0
    liability: int = 0
    special: int = 0
    risk: int = 0
    separate: int = 0
    deficit: int = 0
    reserve: int = 0
    pending: int | None = None
    # Since the last closing, for the income statement.
    last_assets: int = 0
    last_reserve: int = 0
    released: int = 0

    def evaluate(self):
        adequacy = max(self.assets + self.special - self.liability, 0)
        additional = min(max(self.risk + self.separate - adequacy, 0), self.risk)
        self.reserve = self.liability + self.risk - self.special - additional

    def income(self):
        """The year's result by the income statement, where the product goes by the balance sheet."""
        return (self.assets - self.last_assets) - (self.reserve - self.last_reserve) + self.released

    def apply(self, e):
        kind, year = e["type"], int(e["date"][:4])
        if (kind == "opening") == bool(self.year) or (self.pending and kind != "appropriation"):
            raise Impossible
        if kind == "appropriation":
            if self.pending is None:
                raise Impossible
            net = self.separate - self.deficit + self.pending
            self.separate, self.deficit, self.pending = max(net, 0), max(-net, 0), None
            return
        if kind in ("opening", "closing"):
            if kind == "closing" and year != self.year + 1:
                raise Impossible
            self.year, self.assets, self.special = year, e["net_assets"], e["special_contribution_pv"]
        elif kind == "recalculation":
            if year != self.year or e["retained_reserve"] > self.separate:
                raise Impossible
            self.released += self.separate - e["retained_reserve"] - self.deficit
            self.separate, self.deficit = e["retained_reserve"], 0
            self.special = max(e["actuarial_liability"] - self.assets + self.separate, 0)
        else:
            amount = e["amount"] if kind == "reserve_drawdown" else -e["amount"]
            if amount > self.separate:
                raise Impossible
            self.separate, self.released = self.separate - amount, self.released + amount
        self.liability = e.get("actuarial_liability", self.liability)
        self.risk = e.get("deterioration_risk", self.risk)
        self.evaluate()
        if kind in ("opening", "closing"):
            self.pending = self.income() if kind == "closing" else None
            self.last_assets, self.last_reserve, self.released = self.assets, self.reserve, 0

    def figures(self):
        return {
            "net_assets": self.assets,
            "reserve": self.reserve,
            "separate_reserve": self.separate,
            "carried_deficit": self.deficit,
            "surplus": (self.pending or 0) + self.income(),
        }


def in_force(recorded):
    slots, slot_of = {}, {}
    for seq, e in enumerate(recorded, 1):
        target = e.get("corrects") or e.get("voids")
        slot_of[seq] = slot_of[target] if target else seq
        slots.pop(slot_of[seq], None)
        if e["type"] != "void":
            slots[slot_of[seq]] = seq, e
    return [slots[slot] for slot in sorted(slots, key=lambda slot: (slots[slot][1]["date"], slot))]


def replay(recorded):
    """The model after each event in force, with the event's date. Raises Impossible."""
    model, states = Model(), []
    for _, e in in_force(recorded):
        model.apply(e)
        states.append((e["date"], replace(model)))
    return states


def next_event(random, recorded):
    """Mostly the next step of the year; sometimes a correction, a void or a backdated event."""
    if not recorded:
        return opening()
    model = replay(recorded)[-1][1]
    roll, tag = random.random(), {"id": str(len(recorded))}
    year = model.year if random.random() < 0.7 else random.randint(2018, model.year)
    seq, old = random.choice(in_force(recorded))
    if roll < 0.15 and old["type"] == "closing":
        return correcting(seq, old | {"net_assets": random.randint(100, 1200)} | tag)
    if roll < 0.25 and seq > 1:
        return event("void", "2030-01-01", voids=seq, reason="x")
    if model.pending is not None and roll < 0.9:
        return appropriation(model.year, **tag)
    if roll < 0.4:
        return drawdown(f"{year}-10-{random.randint(10, 12)}", random.randint(1, model.separate + 20), **tag)
    if roll < 0.47:
        return event("reserve_top_up", f"{year}-10-11", amount=random.randint(1, 50), reason="x", **tag)
    if roll < 0.6:
        stated = {
            "actuarial_liability": random.randint(300, 900),
            "deterioration_risk": random.randint(0, 400),
        }
        return recalculation(year, retained_reserve=random.randint(0, model.separate + 5), **stated, **tag)
    return closing(
        model.year + 1, random.randint(100, 1200), random.randint(300, 900), random.randint(0, 200), **tag
    )
