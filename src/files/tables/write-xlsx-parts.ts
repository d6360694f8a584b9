import type { ZipEntry } from './write-zip.js';

export const XML = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
export const MAIN_NAMESPACE = 'http://schemas.openxmlformats.org/spreadsheetml/2006/main';
const PACKAGE = 'http://schemas.openxmlformats.org/package/2006';
const RELATIONSHIPS = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
const SPREADSHEET = 'application/vnd.openxmlformats-officedocument.spreadsheetml';

/** Indexes of cell styles. The one for a number with n decimals is `wholeNumber + n`. */
export const STYLE = { heading: 1, text: 2, date: 3, wholeNumber: 4 } as const;
export const MAX_SHOWN_DECIMALS = 15;

const TEXT_FORMAT = 49;
const FIRST_CUSTOM_FORMAT = 164;

/** Sheets count from 1. */
export function sheetPath(number: number): string {
  return `xl/worksheets/sheet${number}.xml`;
}

/** Everything in a workbook but its sheets. It comes last, as only then is their number known. */
export function describeWorkbook(sheetNames: readonly string[]): ZipEntry[] {
  const sheets = sheetNames.map((name, i) => `<sheet name="${name}" sheetId="${i + 1}" r:id="rId${i + 1}"/>`);
  const parts: [type: string, path: string][] = [
    ...sheetNames.map((_, i): [string, string] => ['worksheet', sheetPath(i + 1)]),
    ['styles', 'xl/styles.xml'],
  ];
  const types = [['sheet.main', 'xl/workbook.xml'], ...parts].map(
    ([type, path]) => `<Override PartName="/${path}" ContentType="${SPREADSHEET}.${type}+xml"/>`,
  );
  return Object.entries({
    'xl/workbook.xml': `<workbook xmlns="${MAIN_NAMESPACE}" xmlns:r="${RELATIONSHIPS}"><bookViews><workbookView/></bookViews><sheets>${sheets.join('')}</sheets></workbook>`,
    'xl/styles.xml': styles(),
    'xl/_rels/workbook.xml.rels': relationships(parts.map(([type, path]) => [type, path.slice('xl/'.length)])),
    '_rels/.rels': relationships([['officeDocument', 'xl/workbook.xml']]),
    '[Content_Types].xml':
      `<Types xmlns="${PACKAGE}/content-types"><Default Extension="xml" ContentType="application/xml"/>` +
      `<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>${types.join('')}</Types>`,
  }).map(([name, xml]) => ({ name, content: [XML + xml] }));
}

function relationships(targets: readonly [type: string, path: string][]): string {
  const links = targets.map(
    ([type, path], i) => `<Relationship Id="rId${i + 1}" Type="${RELATIONSHIPS}/${type}" Target="${path}"/>`,
  );
  return `<Relationships xmlns="${PACKAGE}/relationships">${links.join('')}</Relationships>`;
}

function styles(): string {
  const list = (tag: string, items: readonly string[]): string =>
    `<${tag} count="${items.length}">${items.join('')}</${tag}>`;
  const font = (weight: string): string => `<font>${weight}<sz val="11"/><name val="Calibri"/></font>`;
  const style = (format: number, fontId = 0): string =>
    `<xf numFmtId="${format}" fontId="${fontId}" fillId="0" borderId="0" xfId="0" applyNumberFormat="1" applyFont="1"/>`;
  const formats = [
    'yyyy\\-mm\\-dd',
    '0',
    ...Array.from({ length: MAX_SHOWN_DECIMALS }, (_, n) => `0.0${'0'.repeat(n)}`),
  ];
  return [
    `<styleSheet xmlns="${MAIN_NAMESPACE}">`,
    list(
      'numFmts',
      formats.map((code, i) => `<numFmt numFmtId="${FIRST_CUSTOM_FORMAT + i}" formatCode="${code}"/>`),
    ),
    list('fonts', [font(''), font('<b/>')]),
    list(
      'fills',
      ['none', 'gray125'].map((pattern) => `<fill><patternFill patternType="${pattern}"/></fill>`),
    ),
    list('borders', ['<border><left/><right/><top/><bottom/><diagonal/></border>']),
    list('cellStyleXfs', ['<xf numFmtId="0" fontId="0" fillId="0" borderId="0"/>']),
    list('cellXfs', [
      style(0),
      style(TEXT_FORMAT, 1),
      style(TEXT_FORMAT),
      ...formats.map((_, i) => style(FIRST_CUSTOM_FORMAT + i)),
    ]),
    list('cellStyles', ['<cellStyle name="Normal" xfId="0" builtinId="0"/>']),
    '</styleSheet>',
  ].join('');
}
