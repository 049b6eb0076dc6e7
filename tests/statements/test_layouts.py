"""One invented year, printed in the ways that funds and employers print theirs.

Its net assets are 90 + 12,100 − 140 = 12,050 百万円, its reserve 9,750, and its deficit 12,050 − 9,750 − 2,600.
"""

from pathlib import Path

import pytest

from tests.statements.conftest import M, warnings

BALANCES = "流動資産 90 支払備金 140\n固定資産 12,100 責任準備金 9,750\n当年度不足金 300 別途積立金 2,600\n合計 12,490 合計 12,490\n"
TITLE = "貸借対照表（令和6年3月31日現在）（単位：百万円）\n"

PRINTED = {
    "tabs from a web page": "貸借対照表\t\t\t\n令和6年3月31日現在\n（単位：百万円）\n資産勘定\t負債勘定\n科　目\t金　額\t科　目\t金　額\n" + BALANCES.replace(" ", "\t"),
    "full width": TITLE + BALANCES.translate(str.maketrans("0123456789, ", "０１２３４５６７８９，　")),
    "no space before the amount": TITLE + "流動資産90 支払備金140\n固定資産12,100 責任準備金9,750\n当年度不足金300 別途積立金2,600\n計12,490 計12,490",
    "sides reversed": TITLE + "負債勘定 資産勘定\n支払備金 140 流動資産 90\n責任準備金 9,750 固定資産 12,100\n別途積立金 2,600 当年度不足金 300\n12,490 12,490",
    "one cell to a line": TITLE + "資産勘定\n負債勘定\n科目\n決算額\n科目\n決算額\n" + BALANCES.replace(" ", "\n"),
    "bars": TITLE + "| 科目 | 金額 | 科目 | 金額 |\n|---|---|---|---|\n" + "".join(f"| {line.replace(' ', ' | ')} |\n" for line in BALANCES.splitlines()),
    "a short side": TITLE + "流動資産 90 流動負債 8\n固定資産 12,100 支払備金 132\n当年度不足金 300 責任準備金 9,750\n別途積立金 2,600\n合 計 12,490 合 計 12,490",
    "stars for blanks": TITLE + "純資産額 12,050 責任準備金 9,750\n* * 別途積立金 2,600\n当年度不足金 300 * *\n計 12,350 計 12,350",
    "one column": "2023年度 決算\n単位:百万円\n【資産の部】\n流動資産 90\n固定資産 12,100\n基本金 300\n資産合計 12,490\n【負債の部】\n支払備金 140\n責任準備金 9,750\n負債合計 9,890\n基本金 2,600\n負債・基本金合計 12,490",
    "a deficit taken off the credit side": TITLE + "流動資産 90\n固定資産 12,100\n合計 12,190\n支払備金 140\n責任準備金 9,750\n基本金 2,300\n 別途積立金 2,600\n 当年度不足金 △300\n合計 12,190",
    "bare funds": TITLE + BALANCES.replace("当年度不足金", "基 本 金").replace("別途積立金", "基 本 金"),
    "of which": TITLE + "流動資産 90 支払備金 140\n(現金・預貯金) (52) (未払給付費) (140)\n(未収掛金) (38)\n固定資産 12,100 責任準備金 9,750\n（うち信託資産 9,600）\n基本金 300 基本金 2,600\n(当年度不足金) (300) (別途積立金) (2,600)\n計 12,490 計 12,490",
    "an unknown detail": TITLE + BALANCES.replace("\n当年度", "\nうち国内債券 4,000\n当年度"),
    "headings in brackets": TITLE + "Ⅰ 流動資産 (90)\n1. 預貯金 52\n2. 未収掛金 38\nⅡ 固定資産 (12,100)\n1. 信託資産 12,100\n当年度不足金 300\n計 12,490\n支払備金 140\n責任準備金 9,750\n別途積立金 2,600\n計 12,490",
    "sub-accounts alone": TITLE + "預貯金 52 未払運用報酬等 8\n未収掛金 38 未払給付費 132\n信託資産 9,600 責任準備金 9,750\n保険資産 2,500 別途積立金 2,600\n当年度不足金 300\n計 12,490 計 12,490",
    "the official form": '貸借対照表,,,,,（単位：百万円）\n令和6年3月31日現在\n資産勘定,,,負債勘定,,\n大分類,中分類,金額,大分類,中分類,金額\n純資産,,"12,190",純資産,,140\n流動資産,現金・預貯金,52,支払備金,未払給付費,140\n,未収掛金,38,責任準備金,責任準備金,"9,750"\n固定資産,信託資産,"12,100",基本金,別途積立金,"2,600"\n基本金,繰越不足金,-,,当年度剰余金,-\n,当年度不足金,300,,,\n総合計,,"12,490",総合計,,"12,490"',
    "an inner column": '令和5年度 貸借対照表,,(単位:百万円)\n流動資産,,\n  預貯金,52,\n  未収掛金,38,\n流動資産計,,90\n固定資産,,"12,100"\n支払備金,,140\n責任準備金,,"9,750"\n当年度不足金,,300',
    "numbered": '令和5年度,,,,,単位:百万円\n1,流動資産,90,1,支払備金,140\n2,固定資産,"12,100",2,責任準備金,"9,750"\n3,当年度不足金,300,3,別途積立金,"2,600"\n,計,"12,490",,計,"12,490"',
    "the old form": TITLE + "流動資産 90 支払備金 140\n固定資産 12,100 数理債務 10,000\n未償却過去勤務債務残高 250 別途積立金 2,600\n当年度不足金 300\n計 12,740 計 12,740",
    "behind the reserve": TITLE + "純資産額 12,050 責任準備金 9,750\n(数理債務 10,000)\n(未償却過去勤務債務残高 △250)\n当年度不足金 300 別途積立金 2,600\n計 12,350 計 12,350",
    "units on every amount": "令和5年度決算\n純資産額 120億5,000万円\n責任準備金 97億5,000万円\n別途積立金 26億円\n当年度不足金 ▲3億円\n加入者数 1,284人\n実施事業所数 119事業所",
    "decimals": "2024年3月期 (億円)\n純資産額 120.5\n責任準備金 97.5\n当年度剰余金 △3.0",
    "a caption below": "(R6.3.31現在)\n" + BALANCES + "（単位：百万円）",
    "a short year": "5年度決算 (単位:百万円)\n" + BALANCES,
    "kanji numerals": "令和六年三月三十一日現在 (単位:百万円)\n" + BALANCES,
    "a spaced title": "貸 借 対 照 表\n( 令 和 6 年 3 月 31 日 現 在 )\n( 単 位 : 百 万 円 )\n" + BALANCES,
    "a page of prose": "令和6年7月25日\n令和5年度 決算のお知らせ\n第114回代議員会で、令和5年度決算が承認されました。\n○当年度不足金として3億円を計上しました\n[年金経理]\n" + TITLE + BALANCES + "※責任準備金とは、将来の給付に備える額です。\n- 3 -",
    "two years and their change": "令和5年度 貸借対照表 (単位:百万円)\n科目 当年度 前年度 増△減 科目 当年度 前年度 増△減\n流動資産 90 100 △10 支払備金 140 100 40\n固定資産 12,100 12,400 △ 300 責任準備金 9,750 9,800 △50\n当年度不足金 300 - 300 別途積立金 2,600 2,500 100\n当年度剰余金 - 100 △100\n合計 12,490 12,500 △10 合計 12,490 12,500 △10",
    "years as heads": ',令和4年度,令和5年度,増減額,増減率\n純資産額（百万円）,"12,400","12,050",△350,△2.8%\n責任準備金（百万円）,"9,800","9,750",△50,△0.5%',
    "bare years": "(単位:百万円)\n年度 2023 2022\n純資産額 12,050 12,400\n責任準備金 9,750 9,800",
    "heads of two rows": '(単位:百万円)\n科目,令和5年度,,令和4年度,\n,金額,構成比,金額,構成比\n純資産額,"12,050",100.0,"12,400",100.0\n責任準備金,"9,750",80.9,"9,800",79.0',
    "a budget beside the result": "令和5年度 (単位:百万円)\n科目 予算額 決算額 差額\n純資産額 12,500 12,050 △450\n責任準備金 9,700 9,750 50",
    "a column of remarks": '令和5年度 (単位:百万円)\n科目,決算額,備考\n純資産額,"12,050",時価評価\n責任準備金,"9,750",数理人の確認済\n',
    "a row for each year": '単位：百万円\n年度,純資産額,責任準備金\n2022,"12,400","9,800"\n2023,"12,050","9,750"',
    "a note": "(単位:百万円)\n前連結会計年度 当連結会計年度\n(2023年3月31日現在) (2024年3月31日現在)\n年金資産の額 12,400 12,050\n年金財政計算上の数理債務の額と\n最低責任準備金の額との合計額 9,800 9,750\n差引額 2,600 2,300",
    "a note from a browser": "\t前事業年度\n(2023年3月31日現在)\t当事業年度\n(2024年3月31日現在)\n年金資産の額\t12,400百万円\t12,050百万円\n年金財政計算上の数理債務の額と最低責任準備金の額との合計額\t9,800百万円\t9,750百万円\n差引額\t2,600百万円\t2,300百万円",
    "a note with its causes": "(1) 制度全体の積立状況に関する事項（2024年3月31日現在）\n(単位:百万円)\n年金資産の額 12,050\n年金財政計算上の数理債務の額 10,000\n差引額 2,050\n(3) 補足説明\n過去勤務債務残高 △250\n別途積立金 2,300\n合計 2,050",
    "a note with a sentence": "2024年3月31日現在\n年金資産の額 12,050百万円\n年金財政計算上の数理債務の額 10,000百万円\n差引額 2,050百万円\n上記の差引額の主な要因は、年金財政計算上の過去勤務債務残高250百万円及び別途積立金2,300百万円であります。",
    "a note with a wrapped sentence": "(単位:百万円)\n2023年3月31日現在 2024年3月31日現在\n年金資産の額 12,400 12,050\n年金財政計算上の数理債務の額 9,800 10,000\n差引額 2,600 2,050\n上記の差引額の主な要因は、年金財政計算上の過去勤務\n債務残高（前事業年度0百万円、当事業年度250百万円）\n及び別途積立金です。",
    "a note with a column of units": ',2024年3月31日現在,\n年金資産の額,"12,050",百万円\n年金財政計算上の数理債務の額,"9,750",百万円\n差引額,"2,300",百万円',
    "the expense account after it": "令和5年度決算\n年金経理\n" + TITLE + BALANCES + "業務経理\n貸借対照表 (単位:千円)\n流動資産 44,065 流動負債 65\n繰越剰余金 44,000\n計 44,065 計 44,065",
    "the expense account before it": "業務経理・業務会計\n" + TITLE + "流動資産 44 流動負債 44\n年金経理\n" + TITLE + BALANCES,
    "the expense account beside it": '令和5年度決算,(単位:百万円),\n科目,年金経理,業務経理\n流動資産,90,44\n固定資産,"12,100",1\n支払備金,140,-\n責任準備金,"9,750",-',
    "the expense account beside it, in text": "令和5年度決算 (単位:百万円)\n科目 年金経理 業務経理\n流動資産 90 44\n固定資産 12,100 1\n支払備金 140 -\n責任準備金 9,750 -",
    "next year's budget after it": "令和5年度決算\n" + TITLE + BALANCES + "令和6年度予算\n予定貸借対照表\n固定資産 13,000 責任準備金 13,000",
    "box drawing": TITLE + "┌──┬──┐\n│流動資産│90│支払備金│140│\n│固定資産│12, 100│責任準備金│9,750│\n└──┴──┘\n",
    "a cell of two lines": TITLE + "流動資産\t90\t支払備金\t140\n固定資産\t12,100\t責任準備金\t9,750\n基本金\n(不足金)\t300\t基本金\n(剰余金)\t2,600\n\t12,490\t\t12,490\n",
    "a printed form": "令和,6,年,3,月,31,日現在\n単位：百万円\n純資産額,,12050\n責任準備金,,9750\n当年度剰余金,△,300",
    "an amount in the middle of its name": "2024年3月31日現在 (単位:百万円)\n年金資産の額 12,050\n年金財政計算上の数理債務の額と\n9,750\n最低責任準備金の額との合計額\n差引額 2,300\n",
    "the expense account after a sentence": TITLE + BALANCES + "業務経理は、基金の運営に要する経費の会計です。\n損益計算書\n業務委託費 26 掛金収入 26\n",
    "a title that names the budget too": "令和5年度決算・令和6年度予算のお知らせ\n" + TITLE + BALANCES,
    "年金資産 for the invested assets": TITLE + "流動資産 90\n年金資産 12,100\n支払備金 140\n責任準備金 9,750\n",
    "headings with a gloss": TITLE + BALANCES.replace("固定資産", "固定資産(信託資産・保険資産)").replace("流動資産", "流動資産(預貯金等)"),
    "numbered on both sides": TITLE + "1.純資産 12,190 1.純資産 140\n流動資産 90 流動負債 8\n固定資産 12,100 支払備金 132\n2.負債 9,750\n責任準備金 9,750\n3.基本金 300 3.基本金 2,600\n当年度不足金 300 別途積立金 2,600\n総合計 12,490 総合計 12,490\n",
    "the funding tests after it": TITLE + BALANCES + "財政検証の結果\n純資産額 ① 12,050\n責任準備金 ② 9,750\n最低積立基準額 ③ 9,000\n継続基準の積立比率 1.23",
}  # fmt: skip
PRINTED |= {
    path.stem: path.read_text("utf-8") for path in sorted(Path(__file__).with_name("printed").iterdir())
}

FLOWS = {
    "group names": '損益計算書（自 令和5年4月1日 至 令和6年3月31日）,,,,（単位：百万円）\n,費用勘定,,収益勘定,\n経常収支,給付金,610,掛金等収入,455\n,移換金,5,受換金,0\n,運用報酬等,31,,\n,業務委託費,12,,\n,運用損失,149,,\n特別収支,繰入金,0,受入金,2\n負債の変動,責任準備金増加額,0,責任準備金減少額,50\n基本金,当年度剰余金,0,当年度不足金,300\n合計,,807,,807\n',
    "group names in text": "損益計算書 令和5年4月1日〜令和6年3月31日 (単位:百万円)\n収 益 勘 定 費 用 勘 定\n経 常 収 支 掛 金 等 収 入 455 経 常 収 支 給 付 費 610\n移 換 金 5\n運 用 報 酬 等 31\n業 務 委 託 費 12\n運 用 損 失 149\n特 別 収 支 特 別 収 入 2\n負 債 の 変 動 責 任 準 備 金 減 少 額 50\n基 本 金 当 年 度 不 足 金 300\n合 計 807 合 計 807\n",
    "groups with subtotals": "損益計算書 (単位:百万円)\n費用勘定\n経常収支 807\n給付費 610\n 老齢給付金 500\n 脱退一時金 110\n移換金 5\n運用報酬等 31\n業務委託費等 12\n 業務委託費 11\n コンサルティング料 1\n運用損失 149\n費用合計 807\n収益勘定\n掛金等収入 455\n特別収入 2\n小計 457\n責任準備金減少額 50\n基本金 300\n 当年度不足金 300\n収益合計 807\n",
    "a loss among the income": "収支計算書 (単位:百万円)\n掛金等収入 455\n運用収益 △149\n特別収入 2\n収入合計 308\n給付費 △610\n移換金 △5\n運用報酬等 △31\n業務委託費 △12\n支出合計 △658\n収支差 △350\n",
    "of another heading": "損益計算書 (単位:百万円)\n給付費 610 掛金等収入 455\n(年金) (400) 特別収入 2\n(一時金) (210) 数理債務減少額 50\n移換金 5 当年度不足金 300\n運用報酬等 43\n(うち業務委託費 12)\n信託運用損失 149\n計 807 計 807\n",
}  # fmt: skip


@pytest.mark.parametrize("name", PRINTED)
def test_the_year_is_the_same_however_it_is_printed(fund, name):
    receipt = fund.record(PRINTED[name])
    assert fund.figures("net_assets", "reserve", "surplus") == (12050, 9750, -300)
    assert warnings(receipt) == []
    assert fund.record(PRINTED[name]).added == 0


@pytest.mark.parametrize(
    "title",
    ["令和6年3月31日時点", "R060331", "5060331", "20240331現在", "2024‐03‐31", "二〇二四年三月三十一日現在", "自 令和5年4月1日\n至 令和6年3月31日", "R5.4.1～R6.3.31", "23年度決算", "令和5事業年度", "2023年度(令和5年度)決算", "作成日 令和6年6月30日\n令和6年3月31日現在"],
)  # fmt: skip
def test_the_year_comes_from_the_title(fund, title):
    fund.record(f"貸借対照表\n{title}\n（単位：百万円）\n{BALANCES}")
    assert fund.figures("net_assets") == (12050,)


@pytest.mark.parametrize("first", [True, False])
@pytest.mark.parametrize("name", FLOWS)
def test_the_income_statement_is_the_same_however_it_is_printed(fund, name, first):
    balances = TITLE + BALANCES
    if "," in FLOWS[name]:
        balances = balances.replace(",", "").replace(" ", ",")
    receipt = fund.record(FLOWS[name] + balances if first else balances + FLOWS[name])
    income = fund.ledger.statements("p").income_statement
    costs = [income.debits[name] / M for name in ("benefits_paid", "management_fees", "investment_loss")]
    assert (costs, income.total, income.credits["unexplained"]) == ([610, 31, 149], 807 * M, 0)
    assert warnings(receipt) == []
