import { admit, type Caller } from '../ledger/access/caller.js';
import { type Moment, onDay, openView, type View } from '../ledger/core/view.js';
import { type Write, write } from '../ledger/core/write.js';
import type { Ledger } from '../ledger/ledger.js';

/** One request's way into the ledger. */
export interface Context {
  caller: Caller | null;
  /** Every field that asks about now gets the same now, so a request sees all of another's write or none. */
  view(moment?: Moment): Promise<View>;
  write<T>(command: string, work: (tx: Write) => Promise<T>): Promise<T>;
}

export function createContext(ledger: Ledger, caller: Caller | null): Context {
  const views = new Map<number | undefined, Promise<View>>();
  const signedIn = (): Caller => admit(caller, 'EVERYONE', 'The ledger');
  return {
    caller,
    async view({ asOf, knownAt } = {}) {
      const view = views.get(knownAt?.getTime()) ?? openView(ledger, signedIn(), { knownAt });
      views.set(knownAt?.getTime(), view);
      return onDay(await view, asOf);
    },
    async write(command, work) {
      const result = await write(ledger, signedIn(), command, work);
      views.delete(undefined);
      return result;
    },
  };
}
