import { expect, test } from 'vitest';
import { MON, openClosingLedger, split, THU, TUE } from '../closing/support.js';
import { expectAccessible, openConsole, rowsOf } from './support.js';

const { desk, share } = await openClosingLedger();
const { url, adminToken } = desk.server;

test('an operator works down the list, and closes the day', async (context) => {
  const [co, other] = [share(), share()];
  const [future, call] = [await co.future('TO6'), await co.option('TO', '10', { expiry: TUE })];
  await desk.must('instrumentAmend', { isin: co.isin, input: { name: '<img src=x> & Co' }, reason: 'Text stays text' });
  await co.buy(future, 2, { price: '10', tradeDate: MON });
  await co.buy(call, 5);
  await co.price(future, '10.5', MON);
  await co.sharePrice('1.1', MON);
  await co.sharePrice('11', TUE);
  await other.buy(await other.option('TP', '10'), 1, { buyer: 'C1' });
  await desk.announce(other.notice({ ...split('1', '2'), effectiveDate: THU }));

  const page = await openConsole(context, url, adminToken, `?asOf=${TUE}`);
  const button = (name: string) => page.getByRole('button', { name, exact: true }).last();
  const kinds = async () => (await rowsOf(page, 'Open items')).map((row) => row.split(' <img')[0]);
  expect(await kinds()).toEqual([
    'Price missing',
    'Price jump',
    'Margin not run',
    'Margin not run',
    'Expiry not booked',
  ]);
  expect([page.url(), await rowsOf(page, 'Coming items')]).toEqual([
    `${url}/console?asOf=${TUE}`,
    [expect.stringContaining('Action coming')],
  ]);
  await expectAccessible(page);

  // By keyboard, and with the connection lost in between.
  await button('Enter prices').press('Enter');
  await page.keyboard.type('11');
  await page.route('**/graphql', (route) => route.abort());
  await page.keyboard.press('Enter');
  await page.getByRole('alert').getByText('cannot be reached').waitFor();
  await page.unroute('**/graphql');
  await page.keyboard.press('Enter');
  await button('Record').press('Enter');
  await button('Done').press('Enter');

  await button('Dismiss').click();
  await page.getByLabel('Reason').fill('Monday was mistyped, and nothing used it');
  await page.keyboard.press('Enter');
  await expect.poll(kinds, { timeout: 20_000 }).toEqual(['Margin not run', 'Margin not run', 'Expiry not booked']);

  await button('Close this share').click();
  await page.getByLabel('Abandon for an account').fill('A1');
  await page.getByLabel(/Contracts of TO .* to abandon/).fill('2');
  await button('Preview').click();
  expect(await rowsOf(page, 'Changes to cash')).toContain(`A1 ${TUE} TO ${TUE} call 10 strike payment -3000.00 EUR`);
  await expectAccessible(page);

  await co.buy(call, 1);
  await button('Close the day').click();
  await page.getByText('The plan has changed.').waitFor();
  expect(await co.cash()).toEqual([]);
  await button('Close the day').dblclick();
  await button('Done').click();
  expect(await co.cash()).toEqual([
    '03-04 VARIATION_MARGIN 100.00',
    '03-05 STRIKE_PAYMENT -4000.00',
    '03-05 VARIATION_MARGIN 100.00',
  ]);
  await page.getByText('The day is in good order.').waitFor();

  // A member is told only what is coming for it, and is offered no write.
  await page.goto(`${url}/console?asOf=${TUE}#token=${(await desk.as('MEMBER', 'A')).token}`);
  await page.getByText('No action is announced for a later day.').waitFor();
  expect(await page.getByRole('main').getByRole('button').count()).toBe(0);
});

test('two series that an action left with the same terms are priced apart', async (context) => {
  const co = share('OCC');
  const twins = [await co.future('TW6'), await co.future('TW6', { expiry: '2024-09-20' })];
  for (const series of twins) {
    await co.buy(series, 1, { price: '10', tradeDate: MON });
    await co.price(series, '10', MON);
  }
  // The merger brings both forward to one day.
  await co.act({ type: 'CASH_OFFER', terms: { cashOffer: { amount: '12', lastExpiry: THU } } });
  await desk.must('instrumentAmend', { isin: co.isin, input: { name: 'Illustrative twins' }, reason: 'To find it' });

  const page = await openConsole(context, url, adminToken, `?asOf=${TUE}`);
  const button = (name: string) => page.getByRole('button', { name, exact: true }).last();
  await page
    .getByRole('row', { name: /Illustrative twins/ })
    .getByRole('button', { name: 'Enter prices' })
    .click();
  await page.getByLabel(`series ${twins[0]!.permanentId}`).fill('11');
  await page.getByLabel(`series ${twins[1]!.permanentId}`).fill('13');
  await page.keyboard.press('Enter');
  await button('Record').click();
  await button('Done').click();

  await desk.must('variationMarginBook', co.day(TUE));
  // 100 x (11 - 10) and 100 x (13 - 10).
  expect(await co.cash()).toEqual(['03-05 VARIATION_MARGIN 400.00']);
});

test('the first screen loads under 300 kB, and asks for a key', async (context) => {
  const page = await openConsole(context, url);
  await page.getByLabel('API key').fill('wrong');
  await page.keyboard.press('Enter');
  await page.getByText('That key is not known').waitFor();
  await expectAccessible(page);
  await page.getByLabel('API key').fill(adminToken);
  await page.keyboard.press('Enter');
  await page.getByRole('heading', { name: 'Coming' }).waitFor();
  const bytes = await page.evaluate(() =>
    performance.getEntries().reduce((sum, entry: any) => sum + (entry.transferSize ?? 0), 0),
  );
  expect(bytes).toBeGreaterThan(50_000);
  expect(bytes).toBeLessThan(300_000);
});
