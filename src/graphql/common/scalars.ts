import { GraphQLError, GraphQLScalarType, Kind } from 'graphql';
import { parseDate, parseInstant } from '../../domain/business-date.js';
import { parseDecimal } from '../../domain/decimal.js';
import { parseIsin } from '../../domain/isin.js';
import { Refusal } from '../../domain/refusal.js';

/** A scalar that travels as a string. With `numeric`, what is exact as a number is taken too. */
function textScalar<T>(
  name: string,
  description: string,
  parse: (text: string) => T,
  print: (value: T) => string,
  numeric = false,
): GraphQLScalarType<T, string> {
  const read = (text: unknown): T => {
    if (typeof text !== 'string') {
      throw new GraphQLError(
        `${name} must be a string${numeric ? ', such as "7.49": a JSON number is not exact' : ''}.`,
      );
    }
    try {
      return parse(text);
    } catch (error) {
      throw error instanceof Refusal ? new GraphQLError(error.message) : error;
    }
  };
  return new GraphQLScalarType<T, string>({
    name,
    description,
    serialize: (value) => print(value as T),
    parseValue: (value) => read(numeric && Number.isSafeInteger(value) ? String(value) : value),
    // A number in a document is still its own text.
    parseLiteral: (node) =>
      read(
        node.kind === Kind.STRING || (numeric && (node.kind === Kind.INT || node.kind === Kind.FLOAT))
          ? node.value
          : null,
      ),
  });
}

export const scalars = {
  Date: textScalar('Date', 'A calendar day, YYYY-MM-DD, in no time zone.', parseDate, String),
  DateTime: textScalar('DateTime', 'An instant, RFC 3339, to the millisecond.', parseInstant, (instant) =>
    instant.toISOString(),
  ),
  Decimal: textScalar(
    'Decimal',
    'An exact decimal, written as a string in plain notation.',
    parseDecimal,
    String,
    true,
  ),
  Isin: textScalar('Isin', 'An ISO 6166 identifier with a valid check digit.', parseIsin, String),
};
