import type { GraphQLResolveInfo } from 'graphql';
import { type Problem, Refusal } from '../../domain/refusal.js';
import type { View } from '../../ledger/core/view.js';
import type { Write } from '../../ledger/core/write.js';
import type { Context } from '../context.js';

type Payload<Fields> = Partial<Fields> & { userErrors: Problem[] };

/** Turns a refusal into userErrors. Any other error stays an error. */
export async function orUserErrors<Fields extends object>(
  work: () => Fields | Promise<Fields>,
): Promise<Payload<Fields>> {
  try {
    return { ...(await work()), userErrors: [] };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return { userErrors: [...error.problems] } as Payload<Fields>;
  }
}

/** Runs a command under the mutation's name, then reads its result from the ledger as it now is. */
export function mutate<Result, Fields extends object>(
  context: Context,
  info: GraphQLResolveInfo,
  command: (tx: Write) => Promise<Result>,
  read: (view: View, result: Result) => Fields | Promise<Fields>,
): Promise<Payload<Fields>> {
  return orUserErrors(async () => {
    const result = await context.write(info.fieldName, command);
    return read(await context.view(), result);
  });
}

type CountPayload = { count: number; userErrors: Problem[] };

export async function counted(written: Promise<number>): Promise<CountPayload> {
  return { count: 0, ...(await orUserErrors(async () => ({ count: await written }))) };
}

export function mutateCount(
  context: Context,
  info: GraphQLResolveInfo,
  command: (tx: Write) => Promise<number>,
): Promise<CountPayload> {
  return counted(context.write(info.fieldName, command));
}
