"""剰余金処分, 不足金処理 and other movements of the 別途積立金 (規則112条)."""

from ledger.core.quantity import Quantity, larger
from ledger.core.text import Text
from ledger.core.worksheet import Facts, Sheet

BEFORE = Text("before", "変更前")
AFTER = Text("after", "変更後")
MOVED = Text("moved", "移転分")


def appropriation(facts: Facts) -> Sheet:
    """A surplus first clears the 繰越不足金; a deficit first draws on the 別途積立金."""
    sheet = Sheet("appropriation", facts)
    separate = sheet.given("separate_reserve", caption=BEFORE)
    deficit = sheet.given("carried_deficit", caption=BEFORE)
    result = sheet.given("surplus")
    if result.positive:
        remaining, cleared = separate + larger(result - deficit, 0), larger(deficit - result, 0)
    else:
        remaining, cleared = larger(separate + result, 0), deficit + larger(0 - result - separate, 0)
    article = "規則112条1項" if result.positive else "規則112条2項"
    sheet.derive("separate_reserve", remaining, article, caption=AFTER)
    sheet.derive("carried_deficit", cleared, article, caption=AFTER)
    return sheet


def old_standard_result(facts: Facts, appropriated: Quantity) -> Sheet:
    """What is appropriated leaves the result on the old standard too."""
    sheet = Sheet("old_standard", facts)
    left = sheet.given("old_standard_surplus", caption=BEFORE) - sheet.given("surplus", appropriated)
    sheet.derive("old_standard_surplus", left, caption=AFTER)
    return sheet


def drawdown(facts: Facts) -> Sheet:
    sheet = Sheet("reserve_movement", facts)
    balance = sheet.given("separate_reserve", caption=BEFORE) - sheet.given("reserve_drawdown")
    sheet.derive("separate_reserve", balance, "規則112条3項", caption=AFTER)
    return sheet


def top_up(facts: Facts) -> Sheet:
    sheet = Sheet("reserve_movement", facts)
    balance = sheet.given("separate_reserve", caption=BEFORE) + sheet.given("reserve_top_up")
    sheet.derive("separate_reserve", balance, "実務基準 第4節1(1)②", caption=AFTER)
    return sheet


def successor_reserve(facts: Facts) -> Sheet:
    """The standard's section on it is not on file, so this only adds up what is stated."""
    sheet = Sheet("successor_reserve", facts)
    balance = sheet.given("successor_reserve", caption=BEFORE) + sheet.given("successor_reserve_added")
    balance = balance + sheet.given("successor_reserve_return") - sheet.given("successor_reserve_used")
    sheet.derive("successor_reserve", balance, "実務基準 第4節6", caption=AFTER, mark="reading")
    return sheet


def transferred_balances(facts: Facts, moved: Facts, *, inward: bool) -> Sheet:
    """Our reading: nothing says how two plans' balances combine, so each moves as the transfer states."""
    sheet = Sheet("transferred_balances", facts)
    for name, amount in moved.items():
        balance, part = sheet.given(name, caption=BEFORE), sheet.given(name, amount, caption=MOVED)
        sheet.derive(name, balance + part if inward else balance - part, caption=AFTER, mark="reading")
    return sheet
