import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { euronext, pdfOf, stripped } from '../notice-reading/fixtures.js';
import { DIVIDEND, listCompany, split } from '../support/company.js';
import { deskOf, isinOf } from '../support/desk.js';
import { sharedDesk } from '../support/shared-desk.js';
import { expectAccessible, openConsole, rowsOf } from './support.js';

const desk = await sharedDesk({ ledger: { fourEyes: true } });
const keyOf = async (name: string) =>
  (await desk.must('apiKeyCreate', { input: { name, role: 'OPERATOR' } }, 'token')).token;
const [first, second] = [await keyOf('First operator'), await keyOf('Second operator')];

const HOSTILE = '<img src=x onerror="document.title=1"><script>document.title=1</script>';

const button = (page: Page, name: string) => page.getByRole('button', { name, exact: true });
const field = (page: Page, name: string) => page.getByLabel(name, { exact: true });
const shows = (page: Page, text: string | RegExp) => page.getByText(text).first().waitFor();
async function press(page: Page, name: string) {
  await button(page, name).and(page.locator(':not([aria-disabled=true])')).click();
}
/** The rows of a section of the report's figures. */
async function sectionRows(page: Page, title: string) {
  const rows = page
    .locator('.report-figures section', { has: page.locator(`h2:text-is("${title}")`) })
    .locator('tbody tr');
  await rows.first().waitFor({ state: 'attached' });
  return rows.evaluateAll((all) =>
    all.map((row) =>
      [...row.children]
        .map((cell) => cell.textContent)
        .join(' ')
        .trim(),
    ),
  );
}
const eventsOf = async (id: string) =>
  (await desk.query('corporateAction', { id }, 'events { kind }')).events.map(({ kind }) => kind);

test(
  'an operator goes from a pasted notice to an applied and then corrected action, under four eyes',
  { timeout: 300_000 },
  async (context) => {
    const company = await listCompany(desk, 'ECH', { strikes: ['10', '12'] });
    await company.post({});
    await company.price(company.call(), '2');
    // Illustrative. R = 9.5 / 10, so 10 becomes 9.50 and 12 becomes 11.40, which this table misprints.
    const notice = euronext({
      market: 'Amsterdam',
      contracts: 'Individual Equity Options\tECH',
      isin: company.isin,
      details: `Echo pays a special dividend of €0.50 per share.\n\n${HOSTILE}`,
      adjustments: '- **Cum Event Price:** €10.00\n- **Ratio:** 0.95000000',
      attachment:
        'Individual Equity Options: **ECH**\n\n\t202406\nStrike price\tAdjusted strike price\n10\t9.5\n12\t11.45',
    })
      .replaceAll('11 June 2030', '4 March 2024')
      .replace('12 June 2030', '5 March 2024');

    const page = await openConsole(context, desk.server.url, first, '/actions');
    await page.getByRole('link', { name: 'New action' }).click();
    await field(page, 'Text of the notice').fill('Dear customer, thank you.');
    await press(page, 'Read the notice');
    await shows(page, 'This is not a corporate action notice');
    await expectAccessible(page);
    await field(page, 'Text of the notice').fill(notice);
    await press(page, 'Read the notice');
    const lines = page.getByRole('group', { name: 'Lines of the notice' });
    await lines.getByText(HOSTILE).waitFor();
    expect(await field(page, 'Amount per share').inputValue()).toBe('0.5');
    await field(page, 'Cum price').focus();
    await lines.locator('[aria-current]', { hasText: 'Cum Event Price' }).waitFor();
    expect(await lines.locator('.doubtful').allTextContents()).toEqual([expect.stringContaining('11.45')]);
    expect(await rowsMarked(page)).toEqual(['2']);
    await expectAccessible(page);

    // A slip is caught here and a contradiction by the ledger. Neither loses what was typed.
    await field(page, 'Cum price').fill('10,00');
    await press(page, 'Announce');
    await shows(page, 'Write a figure such as');
    await field(page, 'Cum price').fill('10');
    await field(page, 'Last cum day').fill('2024-03-06');
    await press(page, 'Announce');
    await shows(page, 'Refused.');
    await field(page, 'Last cum day').fill('2024-03-04');
    await field(page, 'Notice reference').fill('<img src=x>');
    await button(page, 'Announce').dblclick();
    await shows(page, 'Announced.');
    const id = /actions\/(\d+)/.exec(page.url())![1]!;

    // The lot of 105.26 is rounded to 105. Ten longs receive 10 x 2 x (100 - 105 x 0.95) = 5.
    expect(await sectionRows(page, 'Strikes')).toEqual(['10.00 9.50', '12.00 11.40≠ published 11.45']);
    expect((await sectionRows(page, 'Effect on each member'))[0]).toBe('A Firm A 1 10 0 10 0 5.00 EUR');
    await page.getByRole('img', { name: 'ECH becomes ECH with lot 105' }).waitFor({ state: 'attached' });
    await shows(page, 'This cannot be booked yet.');
    await expectAccessible(page);
    await page.getByLabel('Book the computed figures').check();
    await press(page, 'Apply');
    await shows(page, 'A second person must approve this.');

    await company.post({ quantity: 2 });
    await press(page, 'Apply');
    await shows(page, 'The plan has changed.');
    expect((await sectionRows(page, 'Effect on each member'))[0]).toBe('A Firm A 1 12 0 12 0 6.00 EUR');

    const other = await openConsole(context, desk.server.url, second, page.url().split('/console')[1]);
    await press(other, 'Approve');
    await shows(page, 'Approved by Second operator');
    await button(page, 'Apply').dblclick();
    await shows(page, 'What was booked');
    expect(await eventsOf(id)).toEqual(['ANNOUNCED', 'APPROVED', 'APPLIED']);
    expect(await company.positions()).toEqual(['A1 ECH 9.5 x105 12/0', 'B1 ECH 9.5 x105 0/12']);

    await press(page, 'Print the report');
    const printed = page.frameLocator('iframe.printed');
    expect(await printed.locator('header').textContent()).toContain('notice <img src=x>');
    expect(
      await printed.locator('.stamp').evaluate((stamp: any) => stamp.computedStyleMap().get('text-transform').value),
    ).toBe('uppercase');
    expect(await page.locator('img').count()).toBe(0);
    await expectAccessible(page);

    // The close was 5: R = 0.9, the lot 111, and twelve longs receive 12 x 2 x (100 - 99.9) = 2.40, which is 3.60 less.
    await page.getByRole('link', { name: 'Correct', exact: true }).click();
    await field(page, 'Cum price').fill('5');
    await field(page, 'Published ratio').fill('0.9');
    await press(page, 'Preview the correction');
    await page.getByLabel('Book the computed figures').check();
    expect((await rowsOf(page, 'Changes to cash')).filter((row) => /^[AB]1/.test(row))).toEqual([
      expect.stringMatching(/^A1 .* -3.60? EUR$/),
      expect.stringMatching(/^B1 .* 3.60? EUR$/),
    ]);
    expect((await rowsOf(page, 'Changes to positions'))[0]).toContain('105 → 111');
    await expectAccessible(page);
    await other.goto(page.url());
    expect(await rowsOf(other, 'Changes to the details')).toEqual(['Cum price 10 5', 'Published ratio 0.95 0.9']);
    await press(other, 'Approve');
    await shows(page, 'Approved by Second operator');
    await press(page, 'Book the correction');
    await shows(page, 'Give a reason');
    await field(page, 'Reason').fill(HOSTILE);
    await press(page, 'Book the correction');
    await shows(page, 'Corrected.');
    expect((await rowsOf(page, 'Record')).at(-1)).toContain(`Corrected First operator ${HOSTILE}`);
    expect(await company.positions()).toEqual(['A1 ECH 9 x111 12/0', 'B1 ECH 9 x111 0/12']);

    // A member sees its own effect, and a step's address gives it no form.
    await other.goto(
      `${desk.server.url}/console/actions/${id}?step=correct#token=${(await desk.as('MEMBER', 'A')).token}`,
    );
    expect((await sectionRows(other, 'Effect on A'))[0]).toBe('A Firm A 1 12 0 12 0 2.40 EUR');
    expect(await other.getByText(/Firm B|B1|operator/).count()).toBe(0);
    expect(await other.locator('main :is(button, a, input)').allTextContents()).toEqual([
      'Positions',
      'Print the report',
      'Save it',
    ]);
    await expectAccessible(other);

    await page.getByRole('link', { name: 'Reverse' }).click();
    expect((await rowsOf(page, 'Changes to positions'))[0]).toContain('111 → 100');
    await other.goto(`${page.url()}#token=${second}`);
    await press(other, 'Approve');
    await shows(page, 'Approved by Second operator');
    await field(page, 'Reason').fill('Withdrawn');
    await press(page, 'Reverse the action');
    await shows(page, 'What it had booked');
    expect(await company.positions()).toEqual(['A1 ECH 10 x100 12/0', 'B1 ECH 10 x100 0/12']);
    await desk.expectIntact();
  },
);

function rowsMarked(page: Page) {
  return page
    .getByRole('table', { name: "The exchange's table" })
    .locator('tr:has(.tag) td:first-child')
    .allTextContents();
}

test(
  'a later part is read from a PDF onto an action entered by hand, which is then equalised',
  { timeout: 300_000 },
  async (context) => {
    const company = await listCompany(desk, 'LTR');
    await company.post({});
    const page = await openConsole(
      context,
      desk.server.url,
      first,
      `/actions/new?isin=${company.isin}&venue=${company.venue}`,
    );
    await field(page, 'Notice reference').fill('CA300611DE2');
    await field(page, 'Event').selectOption('Special dividend');
    await field(page, 'Effective date').fill('2024-03-05');
    await field(page, 'Amount per share').fill('0.5');
    await page.keyboard.press('Enter');
    await shows(page, 'Not ready.');
    const id = /actions\/(\d+)/.exec(page.url())![1]!;

    const later = euronext({
      market: 'Amsterdam',
      contracts: 'Individual Equity Options\tLTR',
      isin: company.isin,
      adjustments: 'Cum Event Price: EUR 10.00\nRatio: 0.95000000',
    })
      .replaceAll('11 June 2030', '4 March 2024')
      .replace('12 June 2030', '5 March 2024');
    await page.getByRole('link', { name: 'Read a later part' }).click();
    await field(page, 'Or choose a PDF or text file').setInputFiles({
      name: 'final.pdf',
      mimeType: 'application/pdf',
      buffer: Buffer.from(await pdfOf(stripped(later))),
    });
    expect(await rowsOf(page, 'Changes to the details')).toEqual(
      expect.arrayContaining(['Cum price none 10', 'Published ratio none 0.95']),
    );
    await press(page, 'Save the amendment');
    await shows(page, 'Amended.');
    const { planHash } = await desk.query('corporateActionPreview', { id }, 'planHash');
    await desk.must('corporateActionApprove', { id, planHash });
    await press(page, 'Apply');

    await page.getByRole('link', { name: 'Equalise' }).click();
    await company.price(company.call(), '2');
    await press(page, 'Preview');
    expect((await rowsOf(page, 'Changes to cash'))[0]).toMatch(/^A1 .* 5(.00)? EUR$/);
    await expectAccessible(page);
    await press(page, 'Book the equalisation');
    await press(page, 'Done');
    expect(await company.cash()).toEqual(['A1 EQUALISATION 5.00 EUR', 'B1 EQUALISATION -5.00 EUR']);
  },
);

test(
  'an action with many series shows them all, keeps its table through an amendment, and is cancelled',
  { timeout: 300_000 },
  async (context) => {
    const count = process.env.MODE === 'long' ? 2000 : 200;
    const strikes = Array.from({ length: count }, (_, index) => String(index + 1));
    const company = await listCompany(desk, 'BIG', { strikes: strikes.slice(0, count / 2) });
    await company.list(...strikes.slice(count / 2).map((strike) => company.call(strike)));
    const publishedTable = strikes.map((strike) => ({
      code: 'BIG',
      strike,
      adjustedStrike: ((Number(strike) * 95) / 100).toFixed(2),
    }));
    const id = await desk.announce(company.notice({ ...DIVIDEND, publishedTable }));
    const page = await openConsole(context, desk.server.url, first, '/actions');
    await page.getByRole('link', { name: 'N-BIG' }).first().waitFor();
    await expectAccessible(page);
    await page.getByRole('link', { name: 'N-BIG' }).first().click();
    const rows = await sectionRows(page, 'Strikes');
    expect([rows.length, rows.at(-1)]).toEqual([count, `${count}.00 ${(count / 100) * 95}.00`]);

    await page.getByRole('link', { name: 'Amend' }).click();
    await press(page, 'Later rows');
    await field(page, 'New strike, row 13').fill('12.36');
    await press(page, 'Save the amendment');
    await shows(page, `${count - 1} agree, 1 differ`);
    await page.getByRole('link', { name: 'Cancel' }).click();
    await press(page, 'Cancel the action');
    await shows(page, 'Cancelled.');
    expect(await eventsOf(id)).toEqual(['ANNOUNCED', 'AMENDED', 'CANCELLED']);
  },
);

test('cash in lieu is fixed for the fraction that a reverse split left', { timeout: 300_000 }, async (context) => {
  const company = await listCompany(desk, 'CIL', { venue: 'OCC' });
  await company.post({});
  // One for eight leaves 12 shares and half of one, which at 20 is worth 10.
  const id = await desk.announce(
    company.notice({ ...split('8', '1', 'REVERSE_SPLIT'), contracts: [{ code: 'CIL', adjustedCode: 'CIL1' }] }),
  );
  await desk.must('corporateActionApprove', {
    id,
    ...(await desk.query('corporateActionPreview', { id }, 'planHash')),
  });
  await deskOf(desk.server, first).must('corporateActionApply', { id });
  const page = await openConsole(context, desk.server.url, first, `/actions/${id}`);
  await page.getByRole('link', { name: 'Fix cash in lieu' }).click();
  await field(page, 'Price').fill('20');
  await press(page, 'Preview');
  await press(page, 'Fix the price');
  await press(page, 'Done');
  await shows(page, /\+ 10(\.00)? EUR/);
  expect((await desk.query('corporateAction', { id }, 'details { cashInLieuPrice }')).details.cashInLieuPrice).toBe(
    '20',
  );
});

test('rights that join the deliverable are entered with the terms of a spin-off', async (context) => {
  const [isin, spunOffIsin] = [isinOf(901), isinOf(902)];
  await desk.must('instrumentCreate', { input: { isin, name: 'Illustrative issuer' } });
  await desk.must('instrumentCreate', { input: { isin: spunOffIsin, name: 'Illustrative rights' } });
  const page = await openConsole(context, desk.server.url, first, `/actions/new?isin=${isin}&venue=OCC`);
  await field(page, 'Notice reference').fill('RIGHTS-1');
  await field(page, 'Event').selectOption('Rights issue');
  await field(page, 'Effective date').fill('2024-03-05');
  const part = page.locator('details', { hasText: 'where the rights join the deliverable' });
  await part.locator('summary').click();
  await part.getByLabel("New company's ISIN").fill(spunOffIsin);
  await part.getByLabel(/held/i).fill('1');
  await part.getByLabel(/received/i).fill('2');
  await page.keyboard.press('Enter');
  await page.waitForURL(/actions\/\d+/);

  const [action] = await desk.all(
    'corporateActions',
    { filter: { isin } },
    'type details { terms { spinOff { spunOffIsin sharesHeld sharesReceived } } }',
  );
  expect(action).toEqual({
    type: 'RIGHTS_ISSUE',
    details: { terms: { spinOff: { spunOffIsin, sharesHeld: '1', sharesReceived: '2' } } },
  });
});
