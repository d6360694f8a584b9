import { afterAll, describe, expect, test } from 'vitest';
import { AMSTERDAM, DIVIDEND, EX, EXPIRY, listCompany, OSLO, split } from '../support/company.js';
import { isinOf } from '../support/desk.js';
import { seededRandom } from '../support/random.js';
import { sharedDesk } from '../support/shared-desk.js';

const desk = await sharedDesk();
afterAll(() => desk.expectIntact());

const other = isinOf(1);
await desk.must('instrumentCreate', { input: { isin: other, name: 'Illustrative other company' } });
const shares = { sharesHeld: '3', sharesReceived: '2' };

const EVENTS: [name: string, venue: string, figures: (code: string) => object][] = [
  ['a split that multiplies', OSLO, () => split('1', '3')],
  ['a dividend that divides', AMSTERDAM, () => DIVIDEND],
  ['a reverse split that moves', 'ICE_FUTURES_EUROPE', () => split('3', '1', 'REVERSE_SPLIT')],
  [
    'a dividend rounded per position',
    'EUREX',
    () => ({ ...DIVIDEND, overrides: { equalisation: true, optionLotDecimals: 0 } }),
  ],
  [
    'a share offer',
    AMSTERDAM,
    () => ({ type: 'SHARE_OFFER', terms: { shareOffer: { ...shares, acquirerIsin: other } } }),
  ],
  ['a spin-off', AMSTERDAM, () => ({ type: 'SPIN_OFF', terms: { spinOff: { ...shares, spunOffIsin: other } } })],
  [
    'a cash offer',
    'EUREX',
    (code) => ({
      type: 'CASH_OFFER',
      seriesOverrides: [
        { code, fairValue: '1.2345' },
        { code: `${code}F`, fairValue: '11' },
      ],
    }),
  ],
];

describe.each(EVENTS.map((event, index) => [...event, index] as const))('%s', (_, venue, figures, index) => {
  /** A company with random trades ready to post. The same seed gives each company the same trades. */
  async function market(stem: string) {
    const [code, random] = [`${stem}${index}`, seededRandom(index)];
    const co = await listCompany(desk, code, { venue });
    const future = await co.listFuture(`${code}F`);
    await co.price(co.call(), '1.37');
    await co.price(future, '10.33');
    await co.post({}, { series: future });
    const trades = Array.from({ length: 8 }, () => ({
      series: random.pick([co.call(), future]),
      quantity: random.int(1, 40),
      ...random.pick([{ buyer: 'C1' }, { seller: 'C2' }, { buyer: undefined }, { buyer: 'B1', seller: 'A1' }]),
    }));
    trades.push({ series: co.call(), quantity: 3, ...{ buyer: 'C1', seller: 'A1', sellerEffect: 'CLOSE' } });
    const contracts = [
      { code, adjustedCode: `${code}O` },
      { code: `${code}F`, successorCode: `${code}G` },
    ];

    async function state() {
      const filter = { isin: co.isin };
      const contractsOf = async (suffix: string) =>
        desk.all(
          'contracts',
          { filter: { code: code + suffix }, asOf: EX },
          'code isin standardLotSize openForNewSeries',
        );
      const positions = [...(await desk.positions(EX)), ...(await desk.positions(EX, { account: 'CCP' }))];
      const totals = ['A1', 'B1', 'C1', 'C2', 'CCP'].map(async (account) => {
        const [total] = await desk.query('cashTotals', { filter: { ...filter, account } }, 'amount');
        return BigInt(total?.amount.replace('.', '') ?? 0);
      });
      return {
        positions: positions.filter((line) => line.includes(` ${code}`)).map((line) => line.replace(code, '')),
        cents: await Promise.all(totals),
        series: await desk.all('series', { filter, asOf: EX }, 'id code isin strike lotSize version validTo'),
        contracts: await Promise.all(['', 'O', 'F', 'G'].map(contractsOf)),
        instrument: await desk.query('instrument', { ...filter, asOf: EXPIRY }, 'isinHistory { isin validTo }'),
      };
    }
    return {
      trade: () => co.post(...trades),
      state,
      notice: co.notice({ ...figures(code), newIsin: co.newIsin, contracts }),
    };
  }

  test('a trade booked before or after it ends the same, in balance, and reversing it is the identity', async () => {
    const [early, late] = [await market('E'), await market('L')];
    await early.trade();
    const before = await early.state();
    const id = await desk.apply(early.notice);
    await desk.apply(late.notice);
    await late.trade();

    const [applied, carried] = [await early.state(), await late.state()];
    expect(applied).not.toEqual(before);
    expect([carried.positions, carried.cents]).toEqual([applied.positions, applied.cents]);
    expect(carried.cents.reduce((total, cents) => total + cents)).toBe(0n);
    const nets: Record<string, number> = {};
    for (const [, series, long, short] of carried.positions.map((line) => /^\w+ (.*) (\d+)\/(\d+)$/.exec(line)!)) {
      nets[series!] = (nets[series!] ?? 0) + Number(long) - Number(short);
    }
    expect(Object.values(nets).filter((net) => net !== 0)).toEqual([]);

    await desk.must('corporateActionReverse', { id, reason: 'Illustrative' });
    expect(await early.state()).toEqual(before);
  });
});
