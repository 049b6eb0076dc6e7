"""A line of help for the inputs that need one. The template and the forms show the same."""

from ledger.core.glossary import Kind
from ledger.core.text import Text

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
        "この台帳にある制度ならその識別名、なければ名称を入力します。",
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
