import { createClient } from 'graphql-ws';
import { expect, onTestFinished } from 'vitest';
import WebSocket from 'ws';

/** A graphql-ws client that never reconnects, for the running test. `inHeader` sends the token with the upgrade. */
export function connect(url: string, token: string | null, { inHeader = false } = {}) {
  const credentials = token === null ? {} : { authorization: `Bearer ${token}` };
  let socket: WebSocket;
  let onClosed;
  const closed = new Promise<number>((resolve) => (onClosed = resolve));
  const client = createClient({
    url: `${url.replace('http', 'ws')}/graphql`,
    webSocketImpl: class extends WebSocket {
      constructor(address, protocol) {
        super(address, protocol, { headers: inHeader ? credentials : {} });
      }
    },
    connectionParams: inHeader ? undefined : credentials,
    retryAttempts: 0,
    lazy: false,
    onNonLazyError: () => {},
    on: { opened: (opened: any) => void (socket = opened), closed: (event: any) => onClosed(event.code) },
  });
  onTestFinished(() => Promise.resolve(client.dispose()).catch(() => {}));

  function subscribe(query: string, variables?: Record<string, unknown>) {
    const results = client.iterate<any>({ query, variables });
    /** The next result as it came. A subscription that fails gives its errors, and a closed socket its code. */
    const next = (): Promise<any> =>
      results.next().then(
        ({ value }) => value,
        (failure) => (Array.isArray(failure) ? { errors: failure } : { closed: failure.code }),
      );
    /** The root field of the next events, which must have no errors. */
    async function take(count: number) {
      const events: any[] = [];
      while (events.length < count) {
        const { data, ...rest } = await next();
        expect(rest).toEqual({});
        events.push(Object.values(data)[0]);
      }
      return events;
    }
    return { next, take, end: () => results.return!() };
  }
  return { subscribe, closed, socket: () => socket };
}
