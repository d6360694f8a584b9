import { createTransport } from '@graphiql/toolkit';
import { GraphiQL } from 'graphiql';
import 'graphiql/style.css';
import { createClient } from 'graphql-ws';
import { createElement } from 'react';
import { createRoot } from 'react-dom/client';

const TOKEN_KEY = 'exdate:token';

/** Moves the token out of the address, where it could be copied by mistake, to where it survives a reload. */
function takeToken(): string | null {
  const given = new URLSearchParams(location.hash.slice(1)).get('token');
  if (given) {
    sessionStorage.setItem(TOKEN_KEY, given);
    history.replaceState(null, '', location.pathname);
  }
  return sessionStorage.getItem(TOKEN_KEY);
}

function startWorker(_id: string, label: string): Worker {
  const name = label === 'json' || label === 'graphql' ? label : 'editor';
  return new Worker(`/playground/${name}.worker.js`, { type: 'module' });
}

Object.assign(globalThis, { MonacoEnvironment: { getWorker: startWorker } });
// Pasting a signed-in address over an open page changes only the fragment, which loads nothing.
addEventListener('hashchange', () => location.reload());

const token = takeToken();
const tabs = (await (await fetch('/playground/tabs.json')).json()) as { query: string }[];
const signInHint = token
  ? null
  : createElement(GraphiQL.Footer, {
      children: 'Not signed in. Open the address that the server printed, or add an Authorization header.',
    });

createRoot(document.getElementById('playground')!).render(
  createElement(
    GraphiQL,
    {
      // An Authorization header typed into the editor replaces this one: that is how to try another role.
      transport: createTransport({
        url: '/graphql',
        headers: token ? { authorization: `Bearer ${token}` } : {},
        // The editor's headers do not reach the socket. It would resubscribe with a stale cursor, so it does not retry.
        subscriptionClient: createClient({
          url: `${location.origin.replace(/^http/, 'ws')}/graphql`,
          connectionParams: token ? { authorization: `Bearer ${token}` } : {},
          retryAttempts: 0,
        }),
        supportedMethods: ['POST'],
        enableIncrementalDelivery: false,
      }),
      brand: 'Exdate',
      defaultTabs: tabs.length > 0 ? tabs : undefined,
      // Edits survive a reload, and a new window opens on the examples again.
      storage: sessionStorage,
    },
    signInHint,
  ),
);
