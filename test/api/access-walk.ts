import {
  getNamedType,
  getNullableType,
  type GraphQLField,
  type GraphQLObjectType,
  isEnumType,
  isInputObjectType,
  isListType,
  isNonNullType,
  isObjectType,
} from 'graphql';
import { schema } from '../../src/graphql/schema.js';
import { CUM } from '../support/company.js';
import { isinOf } from '../support/desk.js';

type Field = GraphQLField<unknown, unknown>;

const roots = {
  query: schema.getQueryType()!,
  mutation: schema.getMutationType()!,
  subscription: schema.getSubscriptionType()!,
};
export const fieldsOf = (type: GraphQLObjectType): Field[] => Object.values(type.getFields());
export const rootFields = Object.entries(roots).flatMap(([kind, root]) =>
  fieldsOf(root).map((field) => ({ kind, field })),
);
export const nestedTypes = Object.values(schema.getTypeMap())
  .filter(isObjectType)
  .filter((type) => !type.name.startsWith('__') && !Object.values(roots).includes(type));

/** The least literal of a type that passes validation. */
function literalOf(wrapped) {
  const type = getNullableType(wrapped);
  if (isListType(type)) return '[]';
  if (isEnumType(type)) return type.getValues()[0].name;
  if (isInputObjectType(type)) return `{ ${argumentsOf(Object.values(type.getFields()))} }`;
  return { Int: '1', Boolean: 'true', Decimal: '"1"', Date: `"${CUM}"`, Isin: `"${isinOf(9)}"` }[String(type)] ?? '""';
}

/** The literals given, for the arguments of those names, and the least for the others that are required. */
function argumentsOf(args, given: Record<string, string> = {}) {
  return args
    .filter(({ name, type }) => name in given || isNonNullType(type))
    .map(({ name, type }) => `${name}: ${given[name] ?? literalOf(type)}`)
    .join(', ');
}

export function call(field: Field, given: Record<string, string> = {}, selection = '__typename') {
  const args = argumentsOf(field.args, given);
  return `${field.name}${args && `(${args})`} ${isObjectType(getNamedType(field.type)) ? `{ ${selection} }` : ''}`;
}

/** Every field of every type that a field leads to. A type is opened in full where it is nearest, and elsewhere for its leaves. */
export function everythingUnder(root: Field, given: Record<string, string> = {}) {
  const nearest = new Map([[getNamedType(root.type), 0]]);
  for (const [type, depth] of nearest) {
    if (!isObjectType(type)) continue;
    for (const inner of fieldsOf(type).map((field) => getNamedType(field.type)))
      if (!nearest.has(inner)) nearest.set(inner, depth + 1);
  }
  const { member, account } = given;
  const nested = { first: '12', ...(member && { member }), ...(account && { account }) };
  function select(type, depth) {
    if (!isObjectType(type)) return '';
    const open = fieldsOf(type).filter(
      (field) => nearest.get(type) === depth || !isObjectType(getNamedType(field.type)),
    );
    return [
      '__typename',
      ...open.map((field) => call(field, nested, select(getNamedType(field.type), depth + 1))),
    ].join(' ');
  }
  return call(root, { first: '30', ...given }, select(getNamedType(root.type), 0));
}

/** Each value in an answer, under its "Type.field". */
export function* valuesIn(answer): Generator<[string, any]> {
  if (typeof answer !== 'object' || answer === null) return;
  for (const [key, value] of Object.entries(answer)) {
    if (answer.__typename && key !== '__typename') yield [`${answer.__typename}.${key}`, value];
    yield* valuesIn(value);
  }
}
