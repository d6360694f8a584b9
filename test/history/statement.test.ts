import { expect, test } from 'vitest';
import { CUM, DIVIDEND, EX, listCompany, OSLO, split } from '../support/company.js';
import { openDesk } from '../support/desk.js';
import { now } from './support.js';

test('a statement gives opening positions, movements by cause, closing positions and cash per currency', async () => {
  const desk = await openDesk();
  const dutch = await listCompany(desk, 'NL');
  await dutch.post({}, { tradeDate: CUM, buyer: 'C1', seller: 'A1', sellerEffect: 'CLOSE', quantity: 4 });
  await dutch.price(dutch.call(), '2');
  await desk.apply(dutch.notice(DIVIDEND));
  const norwegian = await listCompany(desk, 'NO', { venue: OSLO });
  const future = await norwegian.listFuture('NO6', { currency: 'NOK' });
  await norwegian.post({ series: future, quantity: 3 });
  await norwegian.price(future, '200');
  await desk.apply(norwegian.notice(split('1', '2')));
  await norwegian.price(future, '101', EX);
  await desk.must('variationMarginBook', { venue: OSLO, date: EX });
  const knownAt = await now();
  await dutch.post(
    { tradeDate: '2024-03-06', series: dutch.call('9.5') },
    { tradeDate: EX, series: dutch.call('9.5'), quantity: 1 },
  );

  async function statement(reader: Pick<typeof desk, 'query'>, args: object) {
    const held = 'nodes { series { code lotSize } long }';
    const selection = `openingPositions { ${held} } closingPositions { ${held} }
      movements { nodes { series { code } cause long } } cash { currency amount byKind { kind } }`;
    const found = await reader.query('statement', { from: CUM, to: EX, ...args }, selection);
    const lines = ({ nodes }: any) => nodes.map(({ series, long }: any) => `${series.code} x${series.lotSize} ${long}`);
    return {
      opening: lines(found.openingPositions),
      movements: found.movements.nodes.map(({ series, cause, long }: any) => `${series.code} ${cause} ${long}`),
      closing: lines(found.closingPositions),
      cash: found.cash,
    };
  }
  const then = {
    opening: ['NL x100 10', 'NO6 x100 3'],
    movements: ['NL TRADE -4', 'NO6 ADJUSTMENT 3'],
    closing: ['NL x105 6', 'NO6 x100 6'],
    // 6 x 0.50, and 6 x 100 x (101 - 100).
    cash: [
      { currency: 'EUR', amount: '3.00', byKind: [{ kind: 'EQUALISATION' }] },
      { currency: 'NOK', amount: '600.00', byKind: [{ kind: 'VARIATION_MARGIN' }] },
    ],
  };
  expect(await statement(desk, { member: 'A', knownAt })).toEqual(then);
  expect(await statement(await desk.as('MEMBER', 'A'), {})).toEqual({
    ...then,
    movements: ['NL TRADE -3', 'NO6 ADJUSTMENT 3'],
    closing: ['NL x105 7', 'NO6 x100 6'],
  });
  await expect(statement(desk, { member: 'A', to: '2024-03-01' })).rejects.toThrow('before it starts');
});
