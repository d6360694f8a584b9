/** Each type of action, with the key of `terms` that holds its figures. */
export const TERMS_OF = {
  STOCK_SPLIT: 'shareRatio',
  REVERSE_SPLIT: 'shareRatio',
  BONUS_ISSUE: 'shareRatio',
  RIGHTS_ISSUE: 'rightsIssue',
  SPECIAL_DIVIDEND: 'specialDividend',
  CAPITAL_REPAYMENT: 'capitalRepayment',
  SHARE_OFFER: 'shareOffer',
  CASH_OFFER: 'cashOffer',
  DELISTING: null,
  SPIN_OFF: 'spinOff',
  ISIN_CHANGE: null,
  CODE_CHANGE: null,
} as const;
