import { decimal, type DecimalText, parseDecimal } from '../../domain/decimal.js';
import { refuse } from '../../domain/refusal.js';
import { quote } from '../../domain/text.js';
import type { DecimalMark } from './options.js';
import type { Reading } from './reading.js';

/** Longer text is refused unread, so no input costs more than a constant. */
const MAX_LENGTH = 80;

// Thousands come in threes, or in twos before the last three as in India, and never after a leading zero.
const shape = (mark: string, group: string): RegExp =>
  new RegExp(
    `^(\\d*|[1-9]\\d{0,2}([${group} '])\\d{3}(?:\\2\\d{3})*|[1-9]\\d?(?:[${group}]\\d\\d)+[${group}]\\d{3})` +
      `(?:[${mark}](\\d+))?(?:[eE]([-+]?\\d\\d?))?$`,
  );
const SHAPES: Record<DecimalMark, RegExp> = { point: shape('.', ','), comma: shape(',', '.') };
/** Most figures: digits, and perhaps a point that cannot mark thousands. They are read without arithmetic. */
const USUAL = /^(0|[1-9]\d*)(\.\d\d?|\.\d{4,})?$/;

/** A number as people write it. "1,250" has two readings, "1,25" has one, and "1250" is the same to everyone. */
export function readNumber(text: string): Reading<DecimalText> {
  if (text.length > MAX_LENGTH) refuse('INVALID', `${quote(text)} is too long to be a number.`);
  const [, units, decimals] = USUAL.exec(text) ?? [];
  if (units) {
    const value = parseDecimal(decimals?.endsWith('0') ? text.replace(/\.?0+$/, '') : text);
    return decimals ? { by: { point: value } } : { value };
  }
  const plain = text.replace(/\s/g, ' ').replace(/’/g, "'").replace(/[−–]/g, '-');
  // Accountants write a negative as (5) or 5-.
  const negative = (/^-(.*)$/.exec(plain) ?? /^\((.*)\)$/.exec(plain) ?? /^(.*)-$/.exec(plain))?.[1];
  const under = (mark: DecimalMark): DecimalText | undefined => {
    const [, whole = '', , fraction = '', exponent] = SHAPES[mark].exec(negative ?? plain.replace(/^\+/, '')) ?? [];
    if (whole + fraction === '') return undefined;
    const digits = `${negative === undefined ? '' : '-'}0${whole.replace(/\D/g, '')}.${fraction}0`;
    if (Number(exponent) > fraction.length && fraction.length >= 4) {
      refuse('INVALID', `${quote(text)} has lost its last digits to a spreadsheet. Write the number in full.`);
    }
    return parseDecimal(decimal(`${digits}e${exponent ?? 0}`).toFixed());
  };
  const [point, comma] = [under('point'), under('comma')];
  if (point === undefined && comma === undefined) {
    refuse('INVALID', `${quote(text)} is not a number. Write it as 1250.5, with no unit or currency.`);
  }
  if (point !== undefined && point === comma) return { value: point };
  return { by: { ...(point && { point }), ...(comma && { comma }) } };
}
