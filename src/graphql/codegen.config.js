import { readFileSync } from 'node:fs';

const models = readFileSync(new URL('models.ts', import.meta.url), 'utf8').matchAll(/^export type (\w+)Model\b/gm);

export default {
  useTypeImports: true,
  enumsAsTypes: true,
  skipTypename: true,
  strictScalars: true,
  contextType: '../graphql/context.js#Context',
  // schema.ts drops null arguments, so resolvers meet one form of absence.
  inputMaybeValue: 'T | undefined',
  maybeValue: 'T | null | undefined',
  // The venues come from the rulebooks, so their enum is empty here.
  enumValues: { Venue: '../domain/market.js#Venue' },
  scalars: {
    ID: { input: 'string', output: 'string | number' },
    Date: '../domain/business-date.js#BusinessDate',
    DateTime: 'globalThis.Date',
    Decimal: 'string',
    Isin: '../domain/isin.js#Isin',
  },
  mappers: Object.fromEntries([...models].map(([, name]) => [name, `../graphql/models.js#${name}Model`])),
};
