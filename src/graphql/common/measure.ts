import {
  type ASTNode,
  type DocumentNode,
  type FieldNode,
  type FragmentDefinitionNode,
  getNamedType,
  getNullableType,
  GraphQLError,
  type GraphQLField,
  type GraphQLNamedType,
  type GraphQLSchema,
  isListType,
  isObjectType,
  Kind,
  type OperationDefinitionNode,
  SchemaMetaFieldDef,
  type SelectionSetNode,
  TypeMetaFieldDef,
  visit,
} from 'graphql';
import { DEFAULT_PAGE_SIZE } from '../../ledger/core/page.js';
import { type Costed, costOf, lengthOf, weightOf } from './cost.js';
import { DOCUMENT_LIMITS, type DocumentLimits, INTROSPECTION_LIMITS, overLimit, tooDeep } from './limit-values.js';

export interface Operation {
  fields: Costed[];
  /** The cost of its __schema and __type fields, which `fields` leaves out. */
  introspection: number;
  /** The variables whose default is a whole number. */
  defaults: Map<string, number>;
}

interface Walk {
  schema: GraphQLSchema;
  limits: DocumentLimits;
  fragments: Map<string, FragmentDefinitionNode>;
  reached: Set<FragmentDefinitionNode>;
  /** The number of values in a field's arguments. */
  sizes: Map<FieldNode, number>;
  pairSteps: number;
  stepsLeft: number;
  aliases: number;
  introspection: Costed[];
}

/** What one step of validating a document counts towards the cost limit. */
const STEP_COST = 20;
const META_FIELDS = [SchemaMetaFieldDef, TypeMetaFieldDef];

/**
 * Expands a document, valid or not, into what its cost depends on. It stops at the first limit passed, so a document
 * that would expand without bound takes no longer than a large honest one.
 */
export function measure(schema: GraphQLSchema, document: DocumentNode, limits: DocumentLimits): Operation[] {
  const fragments = document.definitions.filter((one) => one.kind === Kind.FRAGMENT_DEFINITION);
  const walk: Walk = {
    schema,
    limits,
    fragments: new Map(fragments.map((one) => [one.name.value, one])),
    reached: new Set(),
    sizes: new Map(),
    // Each pair may be a conflict, whose place is found by counting lines.
    pairSteps: 5 + (document.loc?.endToken.line ?? 0) / 100,
    stepsLeft: Math.max(limits.maxCost, DOCUMENT_LIMITS.maxCost) / STEP_COST,
    aliases: 0,
    introspection: [],
  };
  const operations = document.definitions
    .filter((one) => one.kind === Kind.OPERATION_DEFINITION)
    .map((one) => measureOperation(walk, one));
  // Validation reads unused fragments too.
  for (const fragment of fragments) {
    if (!walk.reached.has(fragment)) measureFields(walk, [[fragment.selectionSet, []]], undefined, []);
  }
  return operations;
}

function measureOperation(walk: Walk, operation: OperationDefinitionNode): Operation {
  walk.aliases = 0;
  walk.introspection = [];
  const defaults = new Map<string, number>();
  const declared = operation.variableDefinitions ?? [];
  checkUnique(declared.map(({ variable }) => `$${variable.name.value}`));
  sizeOf(walk, [...declared, ...(operation.directives ?? [])]);
  for (const { variable, defaultValue } of declared) {
    if (defaultValue?.kind === Kind.INT) defaults.set(variable.name.value, Number(defaultValue.value));
  }
  const root = walk.schema.getRootType(operation.operation) ?? undefined;
  const fields = measureFields(walk, [[operation.selectionSet, []]], root, []);
  return { fields, defaults, introspection: costOf(walk.introspection, { variables: {}, defaults, maxPageSize: 0 }) };
}

/** A node, and the fragments that it was reached through. */
type Reached<Node> = [node: Node, through: readonly string[]];

function measureFields(
  walk: Walk,
  sets: Reached<SelectionSetNode>[],
  type: GraphQLNamedType | undefined,
  path: readonly string[],
): Costed[] {
  const introspecting = path.some((coordinate) => /\.__(schema|type)$/.test(coordinate));
  if (path.length >= (introspecting ? INTROSPECTION_LIMITS : walk.limits).maxDepth) {
    throw introspecting
      ? overLimit(`The query is over the fixed depth limit of ${INTROSPECTION_LIMITS.maxDepth} for introspection.`)
      : tooDeep('The query', walk.limits);
  }
  const plain: Costed = { weight: 0, times: 0, inner: [] };
  const fields = [plain];
  for (const group of groupFields(walk, sets)) {
    const [node] = group[0] as Reached<FieldNode>;
    const meta = META_FIELDS.find(({ name }) => name === node.name.value);
    const field = meta ?? (isObjectType(type) ? type.getFields()[node.name.value] : undefined);
    const coordinate = `${type?.name}.${node.name.value}`;
    const first = field && firstOf(field, node);
    const weight = weightOf(coordinate, first !== undefined);
    const inside = group.flatMap(([{ selectionSet }, through]): Reached<SelectionSetNode>[] =>
      selectionSet ? [[selectionSet, through]] : [],
    );
    if (inside.length === 0) {
      plain.weight += weight;
      continue;
    }
    const inner = measureFields(walk, inside, field && getNamedType(field.type), [...path, coordinate]);
    // A connection's lists are counted by its page size.
    const unpaged = field && isListType(getNullableType(field.type)) && !type?.name.endsWith('Connection');
    const times = first !== undefined ? { first } : unpaged ? lengthOf(coordinate, path.includes(coordinate)) : 1;
    if (first !== undefined) fields.push({ weight: takeCounts(inner), times: 0, inner: [] });
    (meta ? walk.introspection : fields).push({ weight, times, inner });
  }
  return fields;
}

/** A connection's plain fields are answered once, not for each item. */
function takeCounts([plain]: Costed[]): number {
  const weight = plain?.weight ?? 0;
  if (plain) plain.weight = 0;
  return weight;
}

function firstOf(field: GraphQLField<unknown, unknown>, node: FieldNode): number | string | undefined {
  if (!field.args.some(({ name }) => name === 'first')) return undefined;
  const value = node.arguments?.find(({ name }) => name.value === 'first')?.value;
  if (value?.kind === Kind.VARIABLE) return value.name.value;
  return value?.kind === Kind.INT ? Number(value.value) : DEFAULT_PAGE_SIZE;
}

/** The fields by the name that they answer under, as execution merges them. */
function groupFields(walk: Walk, sets: Reached<SelectionSetNode>[]): Reached<FieldNode>[][] {
  const groups = new Map<string, Reached<FieldNode>[]>();
  let spreads = 0;
  const add = (set: SelectionSetNode, through: readonly string[], nesting: number): void => {
    if (nesting > Math.max(walk.limits.maxDepth, DOCUMENT_LIMITS.maxDepth)) throw tooDeep('A fragment', walk.limits);
    for (const node of set.selections) {
      spend(walk, 1 + nesting + sizeOf(walk, node.directives ?? []));
      if (node.kind === Kind.FIELD) addField(walk, groups, [node, through]);
      else if (node.kind === Kind.INLINE_FRAGMENT) add(node.selectionSet, through, nesting + 1);
      else {
        const name = node.name.value;
        if (through.includes(name)) throw invalid(`Cannot spread fragment "${name}" within itself.`);
        // Validation compares each spread with the others, and with the fields beside it.
        spend(walk, spreads++ + groups.size);
        const fragment = walk.fragments.get(name);
        if (!fragment) continue;
        walk.reached.add(fragment);
        add(fragment.selectionSet, [...through, name], nesting + 1);
      }
    }
  };
  for (const [set, through] of sets) add(set, through, 0);
  spend(walk, spreads * groups.size);
  return [...groups.values()];
}

function addField(walk: Walk, groups: Map<string, Reached<FieldNode>[]>, reached: Reached<FieldNode>): void {
  const [node] = reached;
  const { maxAliases } = walk.limits;
  if (node.alias && ++walk.aliases > maxAliases) {
    throw overLimit(`The query is over the alias limit of ${maxAliases} (EXDATE_MAX_ALIASES).`);
  }
  let size = walk.sizes.get(node);
  if (size === undefined) {
    checkUnique((node.arguments ?? []).map(({ name }) => name.value));
    walk.sizes.set(node, (size = sizeOf(walk, node.arguments ?? [])));
  }
  const key = (node.alias ?? node.name).value;
  const group = groups.get(key) ?? [];
  // Validation compares every two fields of one name, arguments and all.
  const sizeOfFirst = group[0] ? (walk.sizes.get(group[0][0]) ?? 0) : 0;
  spend(walk, size / 16 + group.length * (walk.pairSteps + size + sizeOfFirst));
  group.push(reached);
  groups.set(key, group);
}

/** Counts the nodes of arguments, directives or variable definitions, and checks their depth. */
function sizeOf(walk: Walk, roots: readonly ASTNode[]): number {
  let size = 0;
  let depth = 0;
  const nests = ({ kind }: ASTNode): boolean => kind === Kind.LIST || kind === Kind.OBJECT || kind === Kind.LIST_TYPE;
  for (const root of roots) {
    visit(root, {
      enter(node) {
        size++;
        if (nests(node) && ++depth > walk.limits.maxDepth) throw tooDeep('A value', walk.limits);
        if (node.kind === Kind.DIRECTIVE) checkUnique((node.arguments ?? []).map(({ name }) => name.value));
      },
      leave(node) {
        if (nests(node)) depth--;
      },
    });
  }
  return size;
}

/** Validation would refuse these too, but takes quadratic time to list where they are. */
function checkUnique(names: readonly string[]): void {
  const seen = new Set<string>();
  for (const name of names) {
    if (seen.has(name)) throw invalid(`There can be only one argument or variable named "${name}".`);
    seen.add(name);
  }
}

function spend(walk: Walk, steps: number): void {
  if ((walk.stepsLeft -= steps) >= 0) return;
  const limit = `cost limit of ${walk.limits.maxCost} (EXDATE_MAX_COST)`;
  throw overLimit(`The query repeats so many fields or fragments that it is over the ${limit}.`);
}

function invalid(message: string): GraphQLError {
  return new GraphQLError(message, { extensions: { code: 'GRAPHQL_VALIDATION_FAILED' } });
}
