"""The fields of a basis in the order of its workbook, each with a line on what to write."""

from ledger.core.text import Text

_MORE = Text("Less usual", "その他の定め")
_IMPROVEMENTS = Text("Improvements in the last five years", "過去5年以内の給付改善")
_CONVENTIONS = Text("Conventions", "計算方法の細目")
_WINDING_UP = Text("Termination", "制度終了時の残余財産の分配")
_CENSUS = Text("Headings and codes of the census", "加入者データの見出しとコードの読み替え")
RARE = (_MORE, _IMPROVEMENTS, _CONVENTIONS, _WINDING_UP, _CENSUS)

_MULTIPLE = Text("Blank: 1.", "基準死亡率に乗じる率です。空欄なら1です。")
_BY_CAUSE = Text("Blank: the general share.", "退職事由で分ける場合に入力します。")
_KEEP_UP = Text("Blank: what keeps up today's.", "空欄なら、現在の規模を保つ値を使います。")
_BY_AGE = Text(
    "Choose the sheet, to use it.", "使う場合は「基礎率」のシートに入力し、ここでシート名を選びます。"
)

OF_PLAN = {
    Text("Basics", "基本"): {
        "date": Text("Such as 2026/3/31.", "必須。例: 2026/3/31"),
        "mortality": Text(
            "A sheet, or a file given with this one.", "必須。死亡率の表のシート名かファイル名です。"
        ),
        "payments_per_year": Text(
            "Of pensions: 6 for every other month.", "年金の支給回数です。隔月なら6です。"
        ),
        "payment_timing": Text("Blank: in advance.", "年金を後払いするなら期末払です。空欄なら期初払です。"),
        "discontinuance_rate": Text(
            "Blank: the statutory rate on file.",
            "最低積立基準額に使います。空欄なら、収録済みの告示の率です。",
        ),
        "net_assets": Text("Optional: for the closing.", "任意。決算の記録と利差損益に使います。"),
    },
    Text("For the actuarial liability", "数理債務の計算"): {
        "interest_rate": Text(
            "Blank: minimum funding only.", "例: 2.0%。空欄なら、最低積立基準額だけを計算します。"
        ),
        "funding_method": Text("As in the actuary's report.", "報告書に記載の方式を選びます。"),
        "male_multiple": _MULTIPLE,
        "female_multiple": _MULTIPLE,
        "statutory_mortality": Text(
            "If the plan keeps an older table: the new one, for minimum funding.",
            "数理債務に改正前の死亡率を使い続けている場合に、改正後の表のシート名かファイル名を入力します。",
        ),
    },
    _IMPROVEMENTS: {
        "improvements": Text(
            "The day, the rise in minimum funding, and the rate then.",
            "未認識額を控除する場合に、効力発生日、最低積立基準額の増加額、当時の利率を入力します。",
        ),
    },
    _CONVENTIONS: {
        "age_basis": Text(
            "Blank: completed years.", "空欄なら満年齢です。受給資格は常に満年齢で判定します。"
        ),
        "fractional_ages": Text("Blank: woolhouse.", "空欄ならDxの直線補間です。"),
        "attribution": Text(
            "Blank: evenly over service.", "予測単位積増方式などで使います。空欄なら期間定額基準です。"
        ),
        "active_multiple": _MULTIPLE,
        "disabled_multiple": _MULTIPLE,
        "floor_rate": Text("Blank: the statutory rate on file.", "空欄なら、収録済みの告示の率です。"),
        "ceiling_contribution": Text("Blank: as in force.", "空欄なら規約上掛金です。"),
        "invented_mortality": Text(
            "Marks every output.", "練習用の死亡率なら「はい」にします。結果にその旨が出ます。"
        ),
        "note": Text("Not read.", "計算には使いません。"),
    },
    _WINDING_UP: {
        "residue": Text("On the day of termination.", "終了日を計算基準日とし、分配する額を入力します。"),
        "distribution_method": Text(
            "If it falls short of minimum funding.", "最低積立基準額に足りない場合の、規約に定める方法です。"
        ),
        "excess_key": Text("If it exceeds minimum funding.", "最低積立基準額を上回る額を按分する基準です。"),
    },
    _CENSUS: {
        "census_columns": Text(
            "A heading of yours, and our name for it, or skip.",
            "お手元の見出しと、それを読み込む項目（例: 基準給与）です。使わない列は「読み込まない」とします。",
        ),
        "census_codes": Text(
            "A column, a code in it, and its meaning. A status may mean skip.",
            "項目、コード、意味の順です。例: 区分、3、年金受給者。対象外の区分は「読み込まない」とします。",
        ),
        "census_parts": Text(
            "A file or sheet, and the status or section of all its rows.",
            "区分や給付区分の列がないファイルやシートについて、全行に共通の値を入力します。",
        ),
    },
}

OF_SECTION = {
    Text("The lump sum", "一時金の額"): {
        "name": Text("As in the census.", "必須。例: 第1年金"),
        "benefit_formula": Text("Needed for active members.", "加入者がいる場合は必須です。"),
        "benefit_rates": Text(
            "Choose the sheet, to use it.",
            "使う場合は「支給率表」のシートに入力し、ここでシート名を選びます。",
        ),
        "accrual_rate": Text(
            "In place of a table.", "支給率が加入者期間に比例する場合に、支給率表の代わりに入力します。"
        ),
        "point_value": Text("For points.", "ポイント制の場合。1ポイントの金額です。"),
        "credit_rate": Text("For a cash balance.", "キャッシュバランスの場合。給与に対する率です。"),
        "revaluation_rate": Text("Of an account or of points.", "残高やポイントに付ける利息の見込みです。"),
        "lump_sum_service": Text("In years.", "年数です。例: 3"),
    },
    Text("The pension", "年金"): {
        "pension_service": Text(
            "Blank: lump sums only.", "年数です。例: 20。空欄なら、加入者は一時金だけで評価します。"
        ),
        "start_age": Text("Such as 60.", "例: 60"),
        "pension_form": Text("For life, or certain.", "保証期間付の終身年金は「終身」です。"),
        "guarantee_years": Text("The whole term.", "規約の年数です。確定年金では支給期間です。"),
        "conversion_rate": Text(
            "This, or the factor.", "一時金を年金に換算する利率です。これか年金換算率を入力します。"
        ),
        "conversion_factor": Text(
            "The pension is the lump sum ÷ this.", "年金額＝一時金額÷この率 となる率です。"
        ),
        "deferral_rate": Text("From leaving to the start age.", "脱退から支給開始までに付ける利率です。"),
    },
    Text("Assumptions and contribution", "基礎率と標準掛金"): {
        "final_age": Text(
            "Needed with a funding method.", "財政方式を入力した場合は必須です。通常は定年年齢です。"
        ),
        "retirement_age": Text("If below the final age.", "最終年齢より低い場合に入力します。"),
        "retirement_timing": Text(
            "Blank: whole years from the valuation date.",
            "空欄なら、定年までの期間を基準日から年単位で数えます。",
        ),
        "withdrawal_rates": _BY_AGE,
        "salary_scale": _BY_AGE,
        "lump_sum_share": Text("Blank: 0%.", "年金に代えて一時金を選ぶ人の割合です。空欄なら0%です。"),
        "entry_age": Text("For entry age and open group.", "加入年齢方式と開放基金方式では必須です。"),
        "rate": Text(
            "In force. Blank: worked out afresh.",
            "給与に対する標準掛金の率です。決算では入力します。空欄なら算定し直します。",
        ),
        "per_member": Text("In place of the rate.", "標準掛金が定額の場合に、率の代わりに入力します。"),
    },
    Text("The protected benefit", "最低保全給付"): {
        "minimum_method": Text(
            "As in the plan's rules.", "規約の定めです。加入者の最低積立基準額に必要です。"
        ),
        "standard_exit_age": Text("For method 1.", "1号方法の場合。通常は定年年齢です。"),
        "proration": Text(
            "For method 1. Blank: by the voluntary rate.", "空欄なら、自己都合の支給率の比で按分します。"
        ),
        "age_factor": Text("For method 2.", "2号方法の場合。規約の定めに合うものを選びます。"),
        "compare_lump_sum": Text("If the plan's rules say so.", "規約に定めがあれば「はい」にします。"),
    },
    _MORE: {
        "flat_amount": Text(
            "For a flat benefit: it times the rate.", "定額制の場合。これに支給率を乗じます。"
        ),
        "age_rates": Text(
            "A table by age on leaving.", "脱退時の年齢による乗率の表の、シート名かファイル名です。"
        ),
        "salary_cap": Text("Monthly.", "月額です。給付と掛金の両方に使います。"),
        "whole_years": Text(
            "Blank: rates are interpolated.", "空欄なら、1年未満の期間は支給率を補間します。"
        ),
        "death_benefit": Text("Blank: yes.", "在職中の死亡に一時金を支給しない場合は「いいえ」にします。"),
        "pension_rights": Text(
            "Service, with an age or a cause.",
            "年齢や退職事由による受給要件です。例: 加入者期間15、年齢50（以上）",
        ),
        "pension_options": Text(
            "Each with the share who choose it.",
            "選べる支給期間ごとに入力します。残りの人は給付区分の年金を選びます。",
        ),
        "pension_increase": Text("Once in payment.", "支給開始後の毎年の増加率です。"),
        "interest_rate": Text("If it is not the plan's.", "この給付区分だけ異なる場合に入力します。"),
        "retirement_months": Text(
            "Blank: March.", "到達年度の末日に退職する場合の月です。例: 3; 9。空欄なら3月です。"
        ),
        "company_share": Text("Blank: 0%.", "中途脱退のうち会社都合の割合です。空欄なら0%です。"),
        "points_scale": _BY_AGE,
        "salary_growth": Text("On top of the scale.", "昇給指数に上乗せする率です。"),
        "retirement_lump_sum_share": _BY_CAUSE,
        "company_lump_sum_share": _BY_CAUSE,
        "voluntary_lump_sum_share": _BY_CAUSE,
        "new_entrants": _KEEP_UP,
        "entrant_salary": _KEEP_UP,
        "entrant_points": _KEEP_UP,
        "male_share": Text(
            "Of entrants. Blank: as today.", "新規加入者の割合です。空欄なら現在の加入者と同じです。"
        ),
        "contribution_base": Text(
            "Blank: as the benefit.", "空欄なら、ポイント制と定額制は定額法、その他は定率法です。"
        ),
        "contributions_per_year": Text("Blank: 12.", "空欄なら12回です。"),
        "rate_rounding": Text("Blank: half up.", "算定し直す掛金の端数です。空欄なら四捨五入です。"),
        "actuarial_assets": Text(
            "For the aggregate method.", "総合保険料方式で掛金を算定し直す場合に入力します。"
        ),
        "member_paid_share": Text("For 他制度掛金相当額.", "他制度掛金相当額から除く割合です。"),
        "pension_age_factor": Text(
            "If it is another.", "2号方法で、年金と一時金の率が異なる場合に選びます。"
        ),
        "age_bands": Text(
            "The first age of each, and its factor.", "年齢群団別の場合。各群団の最初の年齢と率です。"
        ),
        "age_factor_slope": Text(
            "For a linear factor.", "年齢の関数の場合。最終年齢から1歳若いごとに減らす率です。"
        ),
        "minimum_revaluation_rate": Text(
            "If it is another.", "最低積立基準額に使う再評価率が異なる場合に入力します。"
        ),
        "minimum_pension_increase": Text(
            "If it is another.", "最低積立基準額に使う改定率が異なる場合に入力します。"
        ),
        "member_funded_floor": Text("If the plan's rules say so.", "規約に定めがあれば「はい」にします。"),
    },
}
