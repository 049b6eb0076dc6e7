"""The worksheets of a terminated plan's residue: the whole, and one person's share."""

from collections.abc import Iterator

from ledger.actuarial.basis import WindingUp
from ledger.actuarial.winding_up import Sharing
from ledger.core.findings import Finding
from ledger.core.glossary import choice_label, field_label
from ledger.core.quantity import ZERO, Quantity, rounded_down, smaller
from ledger.core.text import Text
from ledger.core.worksheet import Mark, Sheet

_ODD_YEN = Text(
    "Reading: each share is cut to the yen, and the odd yen go to the largest fractions, so that nothing is left.",
    "解釈: 各人の額は1円未満を切り捨て、残った端数は1円未満の部分が大きい人から1円ずつ配り、全額を分配します。",
)


def residue_sheet(terms: WindingUp, sharing: Sharing, minimum: int, row: int | None = None) -> Sheet:
    sheet, article = Sheet("residue" if row is None else "member_residue"), sharing.article
    residue = sheet.given("residue", terms.residue)
    sheet.given("minimum_funding", minimum, "令57条1項1号")
    funded: Mark | None = "reading" if article[-1] in "ハニ" else None
    claims = sheet.given("prior_claims", int(sharing.first.sum()), article, mark=funded)
    paid = sheet.derive("paid_first", smaller(residue, claims), article)
    left = sheet.derive("left_to_share", residue - paid, article)
    by_key: tuple[str, Mark | None] = ("規則99条", "reading") if sharing.has_excess else (article, None)
    keys = sheet.given("sharing_key_total", int(sharing.key.sum()), by_key[0], mark=by_key[1])
    if sharing.has_excess:
        message = Text(
            "The residue exceeds the minimum funding (最低積立基準額). "
            "Each person has their own, and the excess goes by: {key}.",
            "残余財産が最低積立基準額を上回るため、各人の最低積立基準額を分配し、超過額は{key}に応じて按分します。",
            key=choice_label("excess_key", terms.excess_key),
        )
    else:
        message = choice_label("distribution_method", terms.method)
    sheet.notes += [message, _ODD_YEN]
    if row is not None and sharing.shares is not None:
        own = sheet.given("own_prior_claim", int(sharing.first[row]), article, mark=funded)
        key = sheet.given("own_sharing_key", int(sharing.key[row]), by_key[0], mark=by_key[1])
        exact: Quantity = (
            own + left * key / keys if left.positive else paid * own / claims if claims.positive else ZERO
        )
        cut = sheet.derive("share_before_odd_yen", rounded_down(exact), article)
        odd = sheet.given("odd_yen", int(sharing.shares[row]) - (cut.yen or 0), mark="reading")
        sheet.derive("winding_up_share", cut + odd, article)
    return sheet


def remarks(terms: WindingUp, sharing: Sharing | None, *, any_funded: bool) -> Iterator[Finding]:
    if not terms.asked:
        return
    if sharing is None or sharing.shares is None:
        message = Text(
            "The residue (残余財産) cannot be shared: the amounts that it goes by are unknown or all zero.",
            "按分の基準となる額が不明か、全員0のため、残余財産の分配額は計算できません。",
        )
        yield Finding("residue_not_shared", "warning", message, "令57条1項")
    elif sharing.article[-1] in "ハニ" and not any_funded:
        message = Text(
            "Members' own contributions come first, but nobody in the census has any {field}.",
            "掛金負担者に優先して分配する方法ですが、加入者データに{field}の入力がありません。",
            field=field_label("member_funded"),
        )
        yield Finding("no_member_funded", "warning", message, sharing.article)
