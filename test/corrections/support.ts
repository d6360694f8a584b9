import type { Desk } from '../support/desk.js';

export const reason = 'Illustrative';

/** On a close of 10: 0.5 gives a lot of 105, 1 gives R = 0.9 and a lot of 111, and 0.01 leaves the lot at 100. */
export const dividendOf = (amount: string) => ({
  type: 'SPECIAL_DIVIDEND',
  cumPrice: '10',
  terms: { specialDividend: { amount } },
});

/** A mutation is refused with LATER_ACTIVITY. Returns the message. */
export async function blocked(desk: Desk, field: string, args: object) {
  const { code, message } = await desk.refusal(field, args);
  if (code !== 'LATER_ACTIVITY') throw new Error(`${field} was refused with ${code}: ${message}`);
  return message as string;
}
