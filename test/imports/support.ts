export const TRADE_HEADER = 'reference,trade_date,venue,code,expiry,right,strike,buyer,seller,quantity,price';

export const csv = (...lines: string[]) => `${lines.join('\n')}\n`;

/** Posts a file with the content type that `curl --data-binary` sends. */
export function importer(server) {
  const send = (path: string, body, headers = {}) =>
    fetch(`${server.url}/import/${path}`, {
      method: 'POST',
      body,
      headers: {
        authorization: `Bearer ${server.adminToken}`,
        'content-type': 'application/x-www-form-urlencoded',
        ...headers,
      },
    });
  async function post(path: string, body, headers = {}) {
    const response = await send(path, body, headers);
    return { status: response.status, ...((await response.json()) as any) };
  }
  return { send, post };
}
