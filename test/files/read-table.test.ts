import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { column, problems, read, workbook } from './support.js';

// Illustrative rows.
const CLEAN = 'name,trade_date,right,quantity,price\nSociété €,2019-02-01,CALL,1250,1.25\nB,2019-05-20,PUT,3,1250.5\n';
const VALUES = [
  { name: 'Société €', tradeDate: '2019-02-01', right: 'CALL', quantity: 1250, price: '1.25' },
  { name: 'B', tradeDate: '2019-05-20', right: 'PUT', quantity: 3, price: '1250.5' },
];
const DUTCH =
  'Name;Trade Date;RIGHT;Qty; Price \r\nSociété €;01/02/2019;C;1.250;1,250\r\nB;20/05/2019;p;3;1.250,50\r\n';

test.each([
  ['clean', CLEAN],
  ['a byte-order mark', `\ufeff${CLEAN}`],
  ['UTF-16 with tabs', iconv.encode(CLEAN.replaceAll(',', '\t'), 'utf-16le', { addBOM: true })],
  ['UTF-16 with no mark', iconv.encode(CLEAN, 'utf-16be')],
  ['Windows-1252', iconv.encode(CLEAN, 'windows-1252')],
  ['a no-break space', CLEAN.replace(' €', '\u00a0€')],
  ['old Mac line ends', CLEAN.replaceAll('\n', '\r')],
  ['semicolons, settled by the last row', DUTCH],
  ['a sep= line', `sep=;\r\n${DUTCH}`],
  ['titles and empty rows', `Trades, by price\n\n;;;;\n${DUTCH.replace('\nB', '\n;;;;\r\n\r\nB')}\n\n`],
  ['a repeated header', CLEAN.replace('\nB', '\nname,trade_date,right,quantity,price\nB')],
  ['quoted thousands', CLEAN.replace(',1250,', ', "1,250" ,').replace('1250.5', '"1,250.50"')],
  ['month first', CLEAN.replace('2019-02-01', '2/1/2019').replace('2019-05-20', '5/20/2019')],
  ['month names and day numbers', CLEAN.replace('2019-02-01', '43497').replace('2019-05-20', '20-May-19')],
])('%s', async (_name, content) => expect((await read(content)).values).toEqual(VALUES));

describe('what a file leaves open', () => {
  test('a date names the flag, and the flag settles it', async () => {
    const file = 'name,trade_date\nA,05/05/2019\nB,01/02/2019\n';
    expect(await problems(file)).toMatchObject([
      { row: 3, column: 'trade_date', value: '01/02/2019', message: expect.stringContaining('--date-order dmy') },
    ]);
    expect(await column('tradeDate', file, { dateOrder: 'mdy' })).toEqual(['2019-05-05', '2019-01-02']);
  });

  test.each(['name;price\nA;1,250', 'name;price\nA;1.250', 'name,price\nA,"1,250"', 'name,qty\nA,1.000'])(
    '%j needs --decimal',
    async (file) => expect(await problems(file)).toMatchObject([{ message: expect.stringContaining('--decimal') }]),
  );

  test('the flag, another column, plain CSV or a whole number settles a number', async () => {
    expect(await column('price', 'name;price\nA;1,250', { decimal: 'point' })).toEqual(['1250']);
    expect(await column('price', 'name;qty;price\nA;1.000.000;1,250')).toEqual(['1.25']);
    expect(await column('price', 'name,price\nA,7.125')).toEqual(['7.125']);
    expect(await column('quantity', 'name;qty\nA;1,250')).toEqual([1250]);
  });

  test('an expiry settles the order of a trade date', async () => {
    expect(await column('tradeDate', 'name,trade_date,expiry\nA,01/02/2019,21/06/2019')).toEqual(['2019-02-01']);
  });

  test.each([
    ['name;price\nA;1,5\nB;2.5', {}, 'but "1,5" in row 2 has a decimal comma'],
    ['name;trade_date\nA;20/05/2019\nB;05/21/2019', {}, 'but "20/05/2019" in row 2 has the day first'],
    ['name;price\nA;1,5', { decimal: 'point' }, 'is not written with a decimal point'],
    ['name;qty;price\nA;1,250;0,5', {}, '1.25 is not a whole number'],
  ])('%j contradicts itself or the flag', (file, options, message) =>
    expect(read(file, options)).rejects.toThrow(message),
  );

  test.each([
    ['Cyrillic', iconv.encode('name\nПример\n', 'windows-1251')],
    ['UTF-8 with a stray byte', Buffer.concat([Buffer.from('name\nSociété\nA'), Buffer.from([0xe9])])],
  ])('%s is not taken for Windows-1252', (_name, file) => expect(read(file)).rejects.toThrow('give --encoding'));

  test('an assumed code page is reported, and can be overruled', async () => {
    const file = iconv.encode('name\nŁódź\n', 'windows-1250');
    expect((await read(file)).warnings).toEqual([expect.stringContaining('--encoding')]);
    expect(await column('name', file, { encoding: 'windows-1250' })).toEqual(['Łódź']);
  });
});

describe('faults', () => {
  test('are listed together, by the rows that a spreadsheet shows', async () => {
    const file = 'sep=,\nTitle\n\nname,qty,price\n"two\nlines",x,1\n\n,2,abc\nC,1,2,5\nD,1\n';
    expect(await problems(file)).toMatchObject([
      { row: 4, column: 'quantity', value: 'x' },
      { row: 6, column: 'name', value: '' },
      { row: 6, column: 'price', value: 'abc' },
      { row: 7, value: '5' },
      { row: 8, message: expect.stringContaining("2 of the header's 3 cells") },
    ]);
  });

  test.each([
    ['name,qty,price\nA,5,0.5\nB,1,250,\n', 3],
    ['name,qty,price\nB,1,250,\nA,5,0.5\n', 2],
    ['name,qty,price\nA,5,0.5,\nB,1,250,,\n', 3],
    ['name,qty,price,\nA,5,0.5\nB,1,250,\n', 3],
    ['name,qty,price\nB,1,250,\n', 2],
    ['name,price,note\nA,7,50,\nB,8,25,\n', 2],
  ])('%j has a cell too many, though an empty one', async (file, row) => {
    expect(await problems(file)).toMatchObject([{ row, message: expect.stringContaining('quotation marks') }]);
  });

  test.each([
    'name,qty,price\nA,5,0.5,\nB,1,250,\n',
    'name,qty,price,\nA,5,2,\nB,1,250,\n',
    'name;qty;price\nA;5;2;\nB;1;250;\n',
    'name;qty;price;\nA;5;2;\nB;1;250\n',
  ])('%j only ends its rows with a delimiter', async (file) => expect(await column('quantity', file)).toEqual([5, 1]));

  test.each(['prcie', 'Price (GBp)', 'quantitty', 'TradeDat'])('the heading %s is not passed over', async (heading) => {
    const file = `name,${heading}\nA,1\n`;
    await expect(read(file)).rejects.toThrow('looks like');
    expect(await read(file, { ignoreColumns: [heading] })).toEqual({ values: [{ name: 'A' }], warnings: [] });
  });

  test('an unrelated column is a warning', async () => {
    expect((await read('name,desk\nA,1\n')).warnings).toEqual([expect.stringContaining('"desk"')]);
  });

  test.each([
    ['', 'is empty'],
    ['a,b\n1,2', 'no header row'],
    ['price,qty\n1,2', 'Row 1, column name: The header lacks'],
    ['name,qty,quantity\nA,1,2', 'both name this column'],
    ['A1,2,3\nname,qty,price\nB,1,2', 'Row 1: This looks like data'],
    ['name,qty\nA,1\n"B,2\nC,3\n', 'Row 3: A quotation mark'],
    ['name,note\nA,"x\nB,"y"\n', 'Row 2: A quotation mark'],
    ['name\n1.23457E+11', 'what a spreadsheet left'],
    ['%PDF-1.4', 'is a PDF'],
    ['PK\x03\x04 cut short', 'not a readable xlsx'],
  ])('%j', (file, message) => expect(read(file)).rejects.toThrow(message));
});

test('text that was guarded against formulas reads back', async () => {
  const file = `name\n'=A1\n''=A1\n't Hooft\n="007"\n=A1\n`;
  expect(await column('name', file)).toEqual(['=A1', "''=A1", "'t Hooft", '007', '=A1']);
});

describe('xlsx', () => {
  const HEADER = ['name', 'trade_date', 'right', 'quantity', 'price'];
  const ROWS = [
    ['Trades'],
    [],
    HEADER,
    [{ richText: [{ text: 'Société' }, { text: ' €' }] }, new Date('2019-02-01'), 'C', 1250, 1.25],
    ['B', new Date('2019-05-20T14:30Z'), 'P', { formula: '1+2', result: 3 }, '1,250.50'],
  ];

  test.each([false, true])('reads as the clean file does, with 1904 dates %s', async (date1904) => {
    const file = await workbook(
      { Notes: [['For May']], Trades: ROWS },
      (book) => (book.properties.date1904 = date1904),
    );
    expect((await read(file)).values).toEqual(VALUES);
  });

  test('a number is its shortest text, in no locale', async () => {
    const file = await workbook({ S: [['name', 'price'], ...[1.1, 7.125, 1e-7].map((price) => ['A', price])] });
    expect(await column('price', file, { decimal: 'comma' })).toEqual(['1.1', '7.125', '0.0000001']);
  });

  test('formats give leading zeros and months', async () => {
    const rows = [
      ['name', 'expiry'],
      [7, new Date('2019-06-01')],
      ['B', 201909],
    ];
    const file = await workbook({ S: rows }, ({ worksheets: [sheet] }) => {
      sheet.getCell('A2').numFmt = '000';
      sheet.getCell('B2').numFmt = 'mmm-yy';
    });
    expect((await read(file)).values).toEqual([
      { name: '007', expiry: { expiryMonth: '2019-06' } },
      { name: 'B', expiry: { expiryMonth: '2019-09' } },
    ]);
  });

  test.each([
    [0.1 + 0.2, 'exact to 15 digits'],
    [{ formula: 'A1' }, 'no saved result'],
    [{ error: '#N/A' }, 'spreadsheet error'],
    [new Date('2019-05-07'), 'has made a date'],
  ])('refuses the price %j', async (price, message) => {
    const file = await workbook({ S: [['name', 'price'], [], ['A', price]] });
    expect(await problems(file)).toMatchObject([
      { row: 3, column: 'price', message: expect.stringContaining(message) },
    ]);
  });

  test('refuses dates that the spreadsheet may have turned round', async () => {
    const file = await workbook({ S: [HEADER, ['A', new Date('2019-01-02')], ['B', '20/05/2019']] });
    await expect(read(file)).rejects.toThrow(/Row 2.*swapped.*--date-order/);
    expect(await column('tradeDate', file, { dateOrder: 'dmy' })).toEqual(['2019-01-02', '2019-05-20']);
  });

  test('two sheets that fit need --sheet', async () => {
    const file = await workbook({ May: ROWS, June: [HEADER, ['J']] });
    await expect(read(file)).rejects.toThrow('"May", "June". Choose one with --sheet');
    expect(await column('name', file, { sheet: 'june' })).toEqual(['J']);
    expect(await column('name', file, { sheet: '2' })).toEqual(['J']);
  });

  test('has a limit on its unpacked size', async () => {
    const file = await workbook({ S: ROWS });
    await expect(read(file, { maxUnpackedBytes: 8000 })).rejects.toThrow('unpacked size limit of 8000 bytes');
  });
});

test('a file is read alike before and after its first quotation mark, whatever its line breaks', async () => {
  for (const end of ['\n', '\r\n', '\r']) {
    const lines = ['name,price', 'a,1.50', '', ' b ,2', "'=c,100.0000", '"d, ""e"" ",0.10', 'f,3'];
    expect((await read(lines.join(end))).values).toEqual([
      { name: 'a', price: '1.5' },
      { name: 'b', price: '2' },
      { name: '=c', price: '100' },
      { name: 'd, "e"', price: '0.1' },
      { name: 'f', price: '3' },
    ]);
    expect(await problems([...lines, 'g,x'].join(end))).toMatchObject([{ row: 8, column: 'price' }]);
    expect(await problems([...lines, '"g,4', 'h,5'].join(end))).toMatchObject([{ row: 8 }]);
  }
});
