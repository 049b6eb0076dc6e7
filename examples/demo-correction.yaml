# A late correction to the invented fund. It states the whole closing again.
- plan: demo
  type: closing
  date: 2024-03-31
  net_assets: 12382640552
  actuarial_liability: 10719406000
  minimum_funding: 10300050000
  members: 1179
  payroll: 5989320000
  reported: {reserve: 11989187926, surplus: 332004872}
  corrects: 25
  correction_reason: 純資産額の転記誤り（信託銀行の報告書と照合）
