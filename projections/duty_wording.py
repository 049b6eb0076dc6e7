"""What each duty asks for, and under which article."""

from ledger.core.text import Text, yen
from ledger.plan.books import Obligation

_FUND = (
    " The 監事 gives an opinion on it, and the 代議員会 approves it first.",
    "先に監事の意見を付け、代議員会の議決を得ます。",
)
# By code, or by code and detail.
_WORDING = {
    "closing": (
        "法100条1項",
        "Close the year ending {about} and file its report.",
        "{about}の決算を行い、報告書を提出します。",
    ),
    "report": (
        "法100条1項",
        "File the report on the year ended {about}, if not yet done.",
        "{about}の決算の報告書を提出します（提出済みなら対応不要）。",
    ),
    "report_unfiled": (
        "法100条1項",
        "File the report on the year ended {about}, and record that it was filed.",
        "{about}の決算の報告書を提出し、提出したことを記録します。",
    ),
    "shortfall_unpaid": (
        "規則59条1項",
        "Pay the 特例掛金 for the shortfall of {about}, and record the payment. Not yet recorded as paid: {amount}.",
        "{about}の積立不足に対する特例掛金を拠出し、拠出したことを記録します。残りは{amount}です。",
    ),
    "appropriation": (
        "規則112条",
        "Record the 剰余金処分 or 不足金処理 of {amount} for {about}.",
        "{about}の決算の剰余金処分・不足金処理（{amount}）を記録します。",
    ),
    "periodic_recalculation": (
        "法58条1項, 規則49条3号",
        "Recalculate with a base date of {about} at the latest, and start the new contributions.",
        "遅くとも{about}を計算基準日として再計算し、新しい掛金を適用します。",
    ),
    "going_concern_recalculation": (
        "法62条, 規則57条",
        "The going-concern test (継続基準) failed: recalculate with base date {about}, and start the new contributions.",
        "継続基準に抵触したため、{about}を計算基準日として再計算し、新しい掛金を適用します。",
    ),
    "headcount_recalculation": (
        "規則50条4号イ",
        "The headcount at {about} is far off that of the last base date: recalculate promptly.",
        "{about}の加入者数が前回の計算基準日から大きく変動したため、速やかに再計算します。",
    ),
    "shortfall_decision": (
        "法63条, 規則58条, 59条",
        "Decide, record and pay the 特例掛金 for the shortfall of {about}. Least amount: {amount}.",
        "{about}の積立不足に対する特例掛金を決めて記録し、拠出します。下限は{amount}です。",
    ),
    "shortfall_payment": (
        "規則59条1項",
        "Pay the 特例掛金 of {amount} for the shortfall of {about}.",
        "{about}の積立不足に対する特例掛金{amount}を拠出します。",
    ),
    "ceiling_deduction": (
        "法64条1項, 規則61条1号",
        "Start deducting the excess (積立超過額) of {amount} at {about} from the contributions.",
        "{about}の積立超過額{amount}について、掛金からの控除を始めます。",
    ),
    "shortfall_decision:recovery": (
        "平成24年省令13号附則4条2項",
        "Go on with the 回復計画 for the shortfall of {about}: record and pay its addition, {amount}.",
        "{about}の積立不足について回復計画を続け、追加拠出額{amount}を記録して拠出します。",
    ),
    "shortfall_decision:revision": (
        "平成24年省令13号附則4条, 実務基準 第4節2(3)",
        "The plan was behind its 回復計画 at {about}: record a revised one, and pay its addition.",
        "{about}の積立比率が回復計画を下回ったため、回復計画を見直して記録し、追加拠出額を拠出します。",
    ),
    "emergency_recalculation": (
        "規則50条4号ホ, 実務基準 第5節1(4)",
        "{amount} was paid under 規則64条 by {about}, so that the assets would last: recalculate promptly.",
        "{about}までに規則64条の掛金{amount}を拠出したため、速やかに再計算します。",
    ),
    "conversion_recalculation": (
        "規則46条の3第1項, 50条4号ロ",
        "The kind of plan changed on {about}: record the recalculation that sets its contributions.",
        "{about}に制度の種類を変更したため、掛金を定めた再計算を記録します。",
    ),
    "transfer_recalculation": (
        "規則50条4号",
        "Recalculate for the transfer of {amount} on {about}, or record the decision that the contributions need no change.",
        "{about}の制度間移転（{amount}）について再計算するか、掛金の変更が要らないという「再計算不要の判断」を記録します。",
    ),
    "transfer_recalculation:merger": (
        "規則49条2号, 50条1号",
        "Recalculate for the merger of {about}, which brought {amount}.",
        "{about}の合併・統合（{amount}）に伴う再計算を記録します。",
    ),
    "transfer_recalculation:split": (
        "規則49条2号, 50条2号",
        "Recalculate for the split of {about}, which moved {amount}.",
        "{about}の分割（{amount}）に伴う再計算を記録します。",
    ),
    "lump_sum_payment": (
        "法87条",
        "The employers pay {amount} in one sum for the plan's end on {about}.",
        "{about}の終了に伴い、事業主が{amount}を一括して拠出します。",
    ),
    "lump_sum_payment:exit": (
        "法78条3項",
        "The employer that left on {about} pays {amount} in one sum.",
        "{about}に脱退した事業所の事業主が、{amount}を一括して拠出します。",
    ),
    "lump_sum_payment:dc": (
        "令54条の4",
        "The employer pays {amount} in one sum for the move to DC on {about}.",
        "{about}の確定拠出年金への移行に伴い、事業主が{amount}を一括して拠出します。",
    ),
    "other_plan_contribution": (
        "令和3年省令150号 12条",
        "Record the 他制度掛金相当額 of the recalculation at {about}, and tell the employers: their DC limit rests on it.",
        "{about}を計算基準日とする再計算の他制度掛金相当額を記録し、事業主に知らせます（確定拠出年金の拠出限度額に必要です）。",
    ),
    "other_plan_contribution:simple": (
        "令和3年省令150号 12条, 附則2条",
        "Confirm and record the 他制度掛金相当額 of the recalculation at {about}. The simple method gives {amount} a month.",
        "{about}を計算基準日とする再計算の他制度掛金相当額を確認して記録します。簡便な方法では月額{amount}です。",
    ),
    "exception": (
        "",
        "The event of {about} breaks a statutory limit, as a stated exception. The reason given: {detail}",
        "{about}の記録は、法令の限度を超える例外として記録されています。理由: {detail}",
    ),
    "test_not_evaluated": (
        "法61条",
        "A funding test of {about} is not evaluated. The closing's findings name the missing input.",
        "{about}の財政検証に未判定の項目があります。足りない入力は、決算の確認事項に示しています。",
    ),
}
_WORDING |= {
    f"{code}:fund": (f"{article}, 規則117条4項", en + _FUND[0], ja + _FUND[1])
    for code in ("closing", "report", "report_unfiled")
    for article, en, ja in [_WORDING[code]]
}
_NO_BASE_DATE = Text(
    "The date of the next recalculation (再計算) is unknown: the opening does not state the last base_date.",
    "次回の再計算の期限は不明です。開始残高に前回の計算基準日がありません。",
)


def worded(owed: Obligation) -> tuple[Text, str]:
    article, en, ja = _WORDING.get(f"{owed.code}:{owed.detail}") or _WORDING[owed.code]
    if owed.about is None:
        return _NO_BASE_DATE, article
    return Text(en, ja, about=owed.about, amount=yen(owed.amount), detail=owed.detail), article
