"""A line of help for the inputs that need one. The template and the forms show the same."""

from ledger.core.glossary import Kind
from ledger.core.text import Text, joined

KIND_HINTS = {
    Kind.DATE: Text("Such as 2024/3/31 or R6.3.31.", "例: 2024/3/31、R6.3.31"),
    Kind.RATE: Text("Such as 2.5%.", "例: 2.5%"),
    Kind.SHARE: Text("Such as 15%.", "例: 15%"),
    Kind.YEARS: Text("Such as 10 or 9.5.", "例: 10、9年6か月"),
}

HINTS = {
    "plan": Text(
        "A short id, the same on every event of the plan.",
        "制度を区別する短い名前です。毎回同じものを使います。",
    ),
    "date": Text(
        "When it takes effect in the books. An opening or closing is dated at the year-end.",
        "帳簿に反映する日です。開始残高と決算は事業年度の末日にします。",
    ),
    "unit": Text(
        "Of all amounts in this event. Blank means yen.", "この記録の金額の単位です。空欄なら円です。"
    ),
    "id": Text(
        "Only to tell two otherwise identical events apart.",
        "内容がまったく同じ2件を区別するときだけ入力します。",
    ),
    "corrects": Text("The seq of the event that this one replaces.", "この内容で置き換える記録の連番です。"),
    "voids": Text("The seq of the event to void.", "取り消す記録の連番です。"),
    "net_assets": Text("At market value.", "時価で入力します。"),
    "actuarial_assets": Text(
        "Only if it differs from the net assets.", "純資産額と異なる場合だけ入力します。"
    ),
    "actuarial_liability": Text(
        "Or give 通常予測給付現価 and 標準掛金収入現価.",
        "通常予測給付現価と標準掛金収入現価を入力する場合は省略できます。",
    ),
    "special_contribution_pv": Text(
        "Leave blank if the schedule is in the ledger. 0 if paid off.",
        "償却計画を記録済みなら空欄で計算されます。償却済みなら0です。",
    ),
    "deterioration_risk": Text(
        "Set by each recalculation. A closing keeps it.", "再計算で定めます。決算では通常は空欄にします。"
    ),
    "separate_reserve": Text("After the last 剰余金処分.", "剰余金処分後の残高です。"),
    "carried_deficit": Text("After the last 不足金処理.", "不足金処理後の残高です。"),
    "base_date": Text(
        "Usually the last year-end. In an opening: that of the last 財政計算.",
        "通常は直前の事業年度末です。開始残高では、前回の財政計算の基準日を入力します。",
    ),
    "retained_reserve": Text(
        "How much of the 別途積立金 is kept. 0 releases it all.",
        "別途積立金のうち残す額です。全額を取り崩すなら0です。",
    ),
    "risk_funding": Text(
        "Blank: the running リスク対応掛金 goes on.", "空欄なら、現行のリスク対応掛金を続けます。"
    ),
    "reserve": Text("From the actuary's report, to be checked.", "照合のため、報告書の値を入力します。"),
    "surplus": Text(
        "From the report. A deficit is negative.", "報告書の値です。不足金は負の数で入力します。"
    ),
    "prior_discontinuance_ratios": Text(
        "Oldest first, ending with the opening's year: 1.02, 0.97, 1.00",
        "古い順に、開始残高の年度まで並べます。例: 1.02, 0.97, 1.00",
    ),
    "payments_per_year": Text("12 for monthly contributions.", "月払なら12です。"),
    "per_member": Text("Always in yen, whatever the unit.", "単位の指定にかかわらず円で入力します。"),
    "start": Text("The first day on which it is payable.", "この掛金を適用する最初の日です。"),
    "pending_shortfall_contribution": Text(
        "Blank: last year's recorded decision.", "空欄なら、前年度について記録した決定額を使います。"
    ),
    "next_minimum_funding": Text(
        "Blank: estimated from this year's and last year's.", "空欄なら、当年度と前年度の額から見込みます。"
    ),
    "next_asset_change": Text(
        "Blank: from next year's contributions, benefits and yield.",
        "空欄なら、翌年度の掛金・給付・利回りから見込みます。",
    ),
    "next_year_end": Text(
        "Only for a first year, or a year of 6 to 18 months.",
        "初年度や決算月の変更で、年度が12か月でないときだけ入力します。",
    ),
    "first_reflected": Text(
        "Only if the next closing leaves this recalculation out.",
        "次の決算にこの再計算を織り込まないときだけ入力します。",
    ),
    "added_risk_funding": Text(
        "On top of the running リスク対応掛金.", "拠出中のリスク対応掛金に上乗せする額です。"
    ),
    "counterpart": Text(
        "Its id if this ledger has it, or else its name.",
        "この帳簿にある制度ならその識別名、なければ名称を入力します。",
    ),
    "other_plan_contribution": Text(
        "Yen a month for one member, whatever the unit.",
        "1人1か月あたりの額を、単位の指定にかかわらず円で入力します。",
    ),
    "floor_rate": Text("Only for a year that the rate table lacks.", "利率表にない年度だけ入力します。"),
    "discontinuance_rate": Text(
        "Blank: from the rate table, if it has the year.", "空欄なら、利率表にある年度はその値を使います。"
    ),
}

_NONE_IF_BLANK = Text("Blank means none (0).", "空欄なら、ないもの（0円）とします。")
_SCHEDULED = Text(
    "Blank: from the schedule below, and without one 0.",
    "空欄なら下の「拠出中の掛金」から計算し、その入力もなければ0円とします。",
)
# Where the hint that all events share would mislead.
EVENT_HINTS = {
    ("opening", "special_contribution_pv"): _SCHEDULED,
    ("opening", "risk_contribution_pv"): _SCHEDULED,
    ("opening", "separate_reserve"): joined([HINTS["separate_reserve"], _NONE_IF_BLANK], " ", ""),
    ("opening", "carried_deficit"): joined([HINTS["carried_deficit"], _NONE_IF_BLANK], " ", ""),
    ("opening", "deterioration_risk"): Text(
        "As set by the last 財政計算. Blank on the old standard.",
        "前回の財政計算で定めた額です。旧基準では空欄にします。",
    ),
    ("opening", "base_date"): Text("That of the last 財政計算.", "前回の財政計算の基準日です。"),
    ("recalculation", "base_date"): Text("Usually the last year-end.", "通常は直前の事業年度末です。"),
    ("recalculation", "trigger"): Text("Blank means the periodic one.", "空欄なら定例の再計算です。"),
    ("recalculation", "deterioration_risk"): Text(
        "Or give the asset mix below.", "下の資産構成から計算する場合は空欄にします。"
    ),
    ("sign_off", "by"): Text("The person or body that signed.", "確認した人や機関の名前です。"),
    ("sign_off", "date"): Text(
        "The day of the confirmation, opinion or resolution.", "確認、意見、議決の日です。"
    ),
    ("sign_off", "note"): Text("The opinion, if any.", "意見や指摘事項があれば入力します。"),
    ("report_filing", "date"): Text("The day on which it was filed.", "提出した日です。"),
    ("shortfall_payment", "fiscal_year"): Text(
        "The year whose closing showed the shortfall.", "拠出した年度ではなく、積立不足が生じた年度です。"
    ),
    ("shortfall_payment", "date"): Text("The day of payment.", "拠出した日です。"),
    ("recalculation_waiver", "trigger"): Text(
        "What called for the recalculation.", "再計算が求められた事由です。"
    ),
    ("plan_transfer", "amount"): Text(
        "Or choose the method below, to have it calculated.",
        "下の「方法」を選んで計算する場合は空欄にします。",
    ),
    ("plan_transfer", "net_assets"): Text("On the day before the transfer.", "移転の前日の額です。"),
    ("plan_transfer", "separate_reserve"): Text(
        "The part that moves.", "一緒に移す額です。なければ空欄にします。"
    ),
    ("plan_transfer", "carried_deficit"): Text(
        "The part that moves.", "一緒に移す額です。なければ空欄にします。"
    ),
    ("employer_exit", "exit_share"): Text(
        "The employer's part of the plan, such as 10%. Blank: by its payroll in the books.",
        "その事業所が制度全体に占める割合です（例: 10%）。空欄なら帳簿の給与総額の比を使います。",
    ),
    ("void", "date"): Text(
        "When it was decided. The event leaves the books from its own date.",
        "取消しを決めた日です。元の記録は、初めからなかったものとして計算し直します。",
    ),
    ("opening", "date"): Text(
        "The year-end at which the books begin, such as 2024/3/31.",
        "帳簿を始める事業年度の末日です。例: 2024/3/31、R6.3.31",
    ),
    ("opening", "plan"): Text(
        "A short id, which cannot be changed later.", "制度を区別する短い名前です。あとから変えられません。"
    ),
    ("opening", "reported.reserve"): Text(
        "From the report, to be checked. Without a 数理債務 it is taken as it is.",
        "報告書の値と照合します。数理債務が分からなければ、この値をそのまま使います。",
    ),
    ("opening", "name"): Text("In full, as reports are to print it.", "報告書に載せる正式な名称です。"),
    ("opening", "standard"): Text(
        "The new one, if the report has a 財政悪化リスク相当額.",
        "報告書に財政悪化リスク相当額があれば新基準です。",
    ),
    ("opening", "plan_kind"): Text("Blank means an ordinary plan.", "空欄なら従来型です。"),
    ("closing", "date"): Text("The last day of the year.", "事業年度の末日です。"),
    ("closing", "minimum_funding"): Text(
        "Without it the discontinuance test is not evaluated.", "空欄だと、非継続基準を判定できません。"
    ),
    ("appropriation", "date"): Text(
        "When it was decided. The amounts follow from the law.",
        "代議員会などで決めた日です。金額は法令で決まるため、入力しません。",
    ),
    ("recalculation", "date"): Text(
        "When it was decided, such as 2024/12/13.", "代議員会などで決めた日です。例: 2024/12/13、R6.12.13"
    ),
    ("recalculation", "interest_rate"): Text(
        "Such as 2.5%. Blank: unchanged.", "例: 2.5%。空欄なら変更しません。"
    ),
    ("recalculation", "special_contribution.method"): Text(
        "Left blank, the running schedule ends unless it pays off the new liability exactly.",
        "空欄にすると、適用中の特別掛金は、過去勤務債務の額をちょうど償却できる場合を除いて帳簿から外れます。",
    ),
    ("plan_transfer", "date"): Text("The day of the transfer.", "移転の効力が生じる日です。"),
    ("plan_transfer", "method"): Text(
        "Only to have the amount calculated.", "移転する額を帳簿で計算するときに選びます。"
    ),
    ("employer_exit", "date"): Text("The day of the exit.", "脱退の日です。"),
    ("employer_exit", "method"): Text(
        "The item of 規則88条の2第1項 that the plan's rules name.",
        "規約に定めた、規則88条の2第1項の号を選びます。",
    ),
    ("termination", "date"): Text("The plan's last day.", "終了・解散の日です。"),
    ("lump_sum_payment", "date"): Text("The day of payment.", "拠出した日です。"),
}
# For a field inside a group, such as a contribution.
GROUP_HINTS = {
    "surplus": Text("A deficit is negative: -500 or △500.", "不足金は △500 のように負の数で入力します。"),
    "annual_special_contribution": Text("The new amount.", "再計算後の額です。"),
    "start": Text(
        "The first day on which it is payable. Blank: as soon as it can be.",
        "この掛金を適用する最初の日です。空欄なら、適用できる最も早い日とします。",
    ),
    "per_member": HINTS["per_member"],
    "basis": Text(
        "Choose one to give the rate or amount in the plan's rules. Blank: a fixed amount, calculated.",
        "選ぶと、規約の掛金率や掛金額を入力できます。空欄なら、固定額として帳簿が計算します。",
    ),
    "account_heading": Text("Blank for a usual account.", "一般的な科目なら空欄にできます。"),
}
