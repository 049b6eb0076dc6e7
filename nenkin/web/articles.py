"""What each cited source provides, in our own words. The text of the law decides, not these."""

import re

from ledger.core.text import Text

# By anchor: the citation, and its gist.
ARTICLES = {
    "act-55": ("法55条", Text("Contributions are paid at least once a year, as a fixed amount, a rate of pay or by another sound method.", "掛金は年1回以上、定額や給与比例などの適正な方法で算定して拠出します。")),
    "act-58": ("法58条", Text("Contributions are recalculated at least every five years, and promptly after a marked change.", "掛金は少なくとも5年ごとに、また著しい変動があれば速やかに再計算します。")),
    "act-61": ("法61条", Text("Each closing tests the assets against the 責任準備金 and the 最低積立基準額.", "毎年の決算で、積立金が責任準備金と最低積立基準額を上回っているかを確かめます。")),
    "act-62": ("法62条", Text("Assets below the reserve, less an allowance, force a recalculation.", "積立金が、責任準備金から許容繰越不足金を引いた額に届かなければ、掛金を再計算します。")),
    "act-63": ("法63条", Text("Assets below the minimum funding call for an additional contribution.", "積立金が最低積立基準額に届かなければ、掛金を追加で拠出します。")),
    "act-64": ("法64条", Text("Assets above the ceiling are deducted from the contributions.", "積立金が積立上限額を超えたら、超えた分を掛金から控除します。")),
    "act-74": ("法74条, 76条", Text("Contract-type plans unite, and funds merge, with approval.", "規約型企業年金の統合と基金の合併は、承認・認可を受けて行います。")),
    "act-75": ("法75条, 77条", Text("A plan may be split, with approval.", "規約型企業年金と基金の分割は、承認・認可を受けて行います。")),
    "act-78": ("法78条", Text("An employer that leaves pays in one sum what the others would have to pay more.", "事業所の減少で他の事業主の掛金が増える場合は、減少する事業所の事業主がその分を一括して拠出します。")),
    "act-79": ("法79条", Text("Rights and duties may pass to another plan, and the assets go with them.", "給付の支給に関する権利義務は他の制度に移転でき、あわせて積立金を移換します。")),
    "act-82-2": ("法82条の2", Text("Part of the assets may move to a corporate DC plan.", "積立金の一部を、企業型の確定拠出年金に移換できます。")),
    "act-83": ("法83条", Text("A plan ends, or a fund dissolves, chiefly by approval.", "規約型企業年金の終了と基金の解散は、主に承認・認可によります。")),
    "act-87": ("法87条", Text("The employers pay in one sum what the assets lack of the minimum funding on the last day.", "終了日の積立金が最低積立基準額を下回る額は、事業主が一括して拠出します。")),
    "act-89": ("法89条", Text("The residue goes to the members and pensioners, and never to an employer.", "残余財産は加入者や受給権者等に分配し、事業主には引き渡しません。")),
    "act-100": ("法100条", Text("The report on the year is filed within four months of its end.", "事業と決算の報告書は、事業年度の終了後4か月以内に提出します。")),
    "order-37": ("令37条", Text("What is protected for each pensioner, deferred member and active member: the 最低保全給付.", "受給者、待期者、加入者のそれぞれについて、最低保全給付とする給付を定めています。")),
    "order-54-2": ("令54条の2", Text("What moves to DC is the fall in the minimum funding that the cut in benefits causes.", "確定拠出年金への移換額は、給付の減額による最低積立基準額の減少分です。")),
    "order-54-4": ("令54条の4", Text("The employer pays in one sum what the assets that belong to that transfer lack.", "移換に係る積立金が移換額を下回る額は、事業主が一括して拠出します。")),
    "order-57": ("令57条", Text("A residue above the minimum funding gives each their own and a share of the rest. A smaller one is shared in one of four ways.", "残余財産が最低積立基準額を上回れば各人の額に超過分を加えて、下回れば4つの方法のいずれかで分配します。")),
    "order-69": ("令69条, 規則113条", Text("A year may last 6 to 18 months at a start, a merger, a split, a periodic recalculation or a change of year-end.", "制度の開始、合併・分割、定例の再計算、事業年度の変更の際は、事業年度を6か月以上1年6か月以内にできます。")),
    "rule-25-2": ("規則25条の2", Text("The 調整率 keeps the benefits of a risk-sharing plan within what its funds allow. It may move in steps over five years.", "リスク分担型企業年金は、給付財源に見合うよう調整率を改定します。5年度にわたり段階的に改定することもできます。")),
    "rule-43": ("規則43条", Text("Each 財政計算 sets the assumptions and the 財政悪化リスク相当額. The 予定利率 has a floor.", "基礎率と財政悪化リスク相当額は財政計算のたびに定めます。予定利率には下限があります。")),
    "rule-45": ("規則45条", Text("Contributions are divided into normal, supplementary and other contributions.", "掛金は、標準掛金、補足掛金、その他の掛金に区分して定めます。")),
    "rule-46": ("規則46条", Text("The past service liability is paid off by one of four methods, over 3 to 20 years or at 15 to 50% a year. Later paragraphs govern old layers and rate cuts.", "過去勤務債務は4つの方法のいずれかで、3〜20年または年15〜50%で償却します。2項以下は先発債務と予定利率引下げの扱いです。")),
    "rule-46-2": ("規則46条の2", Text("The リスク対応掛金 funds up to the uncovered risk over 5 to 20 years, outlasts the 特別掛金, and changes only for listed reasons.", "リスク対応掛金は、未充足のリスクの範囲で5〜20年で拠出します。特別掛金より長い期間とし、変更は定められた事由に限られます。")),
    "rule-46-3": ("規則46条の3", Text("A risk-sharing contribution is fixed as an ordinary plan’s would be, and changes only in the ways listed.", "リスク分担型企業年金掛金は標準掛金と補足掛金の合計として定め、その後の変更は所定の方法に限ります。")),
    "rule-47": ("規則47条", Text("A foreseen shortfall is paid off by the next recalculation.", "予想される積立不足は、次回の再計算までに特例掛金で償却します。")),
    "rule-48": ("規則48条", Text("Assets are valued at market, smoothed, or at the lower of the two, by the same method each year.", "積立金は、時価、数理的評価、そのうち小さい額のいずれかで、継続して評価します。")),
    "rule-49": ("規則49条", Text("The base date is within a year of the new contributions, or in some cases a year-end within eighteen months.", "計算基準日は、新しい掛金の適用日の前1年以内（場合により1年6か月以内の事業年度末）とします。")),
    "rule-50": ("規則50条", Text("Mergers, splits, transfers, and marked changes in members, benefits or circumstances force a recalculation.", "合併、分割、権利義務の移転、加入者数や給付設計の大きな変更などがあれば再計算します。")),
    "rule-52": ("規則52条", Text("A plan of fewer than 500 members may use simplified assumptions.", "加入者が500人未満の制度は、簡易な基準で計算できます。")),
    "rule-53": ("規則53条", Text("The reserve is benefits plus risk, less contributions and the contributions that could be added, all at present value.", "責任準備金は、給付現価と財政悪化リスク相当額から、掛金収入現価と追加拠出可能額現価を引いた額です。")),
    "rule-54": ("規則54条", Text("An active member's protected benefit is a share of that at the standard exit age, or today's times a factor by age. An improvement may be phased in over five years.", "加入者の最低保全給付は、標準資格喪失年齢の給付の按分か、現在の給付に年齢別の率を乗じて求めます。給付改善は5年かけて織り込めます。")),
    "rule-55": ("規則55条", Text("The minimum funding uses a published interest rate and adjusted standard mortality.", "最低積立基準額は、告示の予定利率と、基準死亡率に一定率を乗じた死亡率で計算します。")),
    "rule-56": ("規則56条", Text("The allowance is up to 15% of twenty years' normal contributions, up to 15% of the reserve (10% with smoothing), or the lower.", "許容繰越不足金は、20年分の標準掛金の現価の15%以内、責任準備金の15%（数理的評価では10%）以内、またはその小さい方です。")),
    "rule-57": ("規則57条", Text("After a failed test the base date is that year-end, and new contributions start by the year after next.", "継続基準に抵触したら、その年度末を基準日として再計算し、翌々年度の初日までに適用します。")),
    "rule-58": ("規則58条", Text("The additional contribution lies between an amount set by the funding ratio and the whole shortfall.", "特例掛金は、積立比率に応じた額以上、不足額以下の範囲で定めます。")),
    "rule-59": ("規則59条", Text("It is paid next year or the year after. A ratio of 0.9 after two good years in three excuses it.", "特例掛金は翌年度か翌々年度に拠出します。積立比率が0.9以上で、過去3年のうち2年が1.0以上なら、拠出しないことができます。")),
    "rule-60": ("規則60条", Text("An excess is deducted with interest at the floor rate, as early as possible or in equal parts.", "積立超過額は、下限予定利率による利子を加え、前詰めまたは均等に控除します。")),
    "rule-61": ("規則61条", Text("The deduction starts by the first contribution of the year after next.", "控除は、遅くとも翌々年度の最初の掛金から始めます。")),
    "rule-62": ("規則62条", Text("The ceiling is 1.5 times the greater of a cautious liability and the minimum funding.", "積立上限額は、保守的な基礎率による数理債務と最低積立基準額のうち大きい方の1.5倍です。")),
    "rule-63": ("規則63条", Text("The discontinuance test uses market value; the others use the plan's own valuation.", "非継続基準には時価を、それ以外には掛金計算と同じ方法で評価した積立金を使います。")),
    "rule-65": ("規則65条", Text("A simplified plan may scale its minimum funding by its liability.", "簡易な基準では、最低積立基準額を数理債務の比で求められます。")),
    "rule-66": ("規則66条", Text("A simplified plan may scale its ceiling by its liability.", "簡易な基準では、積立上限額を数理債務の比で求められます。")),
    "rule-87-2": ("規則87条の2", Text("Assets are split in proportion to a liability. If they fall short of it, pensioners may come first.", "分割する積立金は債務の額で按分します。積立金がそれを下回る場合は、受給権者等を優先できます。")),
    "rule-88-2": ("規則88条の2", Text("The lump sum of an exit goes by the special contributions, the deficits or the minimum funding, as the plan’s rules say.", "脱退時の一括拠出額は、特別掛金収入現価、不足金、最低積立基準額のうち規約で定めるものから算定します。")),
    "rule-99": ("規則99条", Text("A residue above the minimum funding is shared fairly, having regard to each person's reserve or minimum funding.", "最低積立基準額を上回る残余財産は、各人の責任準備金や最低積立基準額を勘案して公平に分配します。")),
    "rule-111": ("規則111条", Text("A fund may move to its expense account only assets beyond both the reserve and the minimum funding.", "業務経理への繰入れは、前年度末の積立金が責任準備金と最低積立基準額の両方を上回る額までです。")),
    "rule-112": ("規則112条", Text("A surplus goes to the 別途積立金 and a deficit draws on it, the rest being carried. It may be released at a recalculation.", "剰余金は別途積立金に積み立て、不足金は別途積立金で埋めて残りを繰り越します。再計算の際には取り崩せます。")),
    "rule-117": ("規則117条", Text("The report on the year has a balance sheet, an income statement and the funding tests.", "決算の報告書は、貸借対照表、損益計算書、財政検証の書類からなります。")),
    "transitional": ("規則附則2条, 平成24年省令13号附則4条", Text("Lower thresholds applied to year-ends before 2017-03-31. A plan may instead recover within seven years under a 回復計画.", "2017年3月30日までの事業年度末には緩和した基準が適用されます。回復計画により7年以内に回復させる方法も選べます。")),
    "other-plan": ("令和3年省令150号", Text("The monthly cost of a member’s cover counts against the DC limit, and is set again at each recalculation.", "他制度掛金相当額は加入者1人あたりの月額で、再計算のたびに算定し直します。確定拠出年金の拠出限度額に使います。")),
    "notice": ("平成28年告示412号", Text("The risk coefficients of the six asset classes. We have them from industry explainers only.", "6資産のリスク係数を定める告示です。本製品は業界の解説資料の値によっています。")),
    "standard": ("実務基準", Text("The pension actuaries' practice standard (確定給付企業年金実務基準). Its 第3節 covers contributions, 第4節 the tests, 第5節 recalculations.", "年金数理人の実務の基準（確定給付企業年金実務基準）です。第3節が掛金、第4節が財政検証、第5節が財政計算を扱います。")),
}  # fmt: skip

_CITATION = re.compile(r"(?:平成\d+年\d+月\d+日改正前の)?(法|令|規則)(\d+)条(?:の(\d))?")
_RANKS = {"法": "act", "令": "order", "規則": "rule"}
_OTHERS = {
    "令和3年省令": "other-plan",
    "実務基準": "standard",
    "規則附則": "transitional",
    "平成24年省令": "transitional",
    "平成28年告示": "notice",
}


def article_of(citation: str | None) -> str | None:
    """The anchor of the first source that a citation names."""
    if match := _CITATION.match(citation or ""):
        anchor = "-".join(filter(None, (_RANKS[match[1]], match[2], match[3])))
        return anchor if anchor in ARTICLES else None
    return next((anchor for start, anchor in _OTHERS.items() if (citation or "").startswith(start)), None)
