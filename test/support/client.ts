type Variables = Record<string, unknown>;

/** A GraphQL client of the server at an origin. The token defaults to the given one; null sends none. */
export function graphqlClient(url: string, defaultToken: string | null) {
  /** The response as it came. */
  async function request(query: string, variables?: Variables, token: string | null = defaultToken) {
    const response = await fetch(`${url}/graphql`, {
      method: 'POST',
      headers: { 'content-type': 'application/json', ...(token === null ? {} : { authorization: `Bearer ${token}` }) },
      body: JSON.stringify({ query, variables }),
    });
    return (await response.json()) as { data?: any; errors?: any[] };
  }

  /** The response's data. Throws if it has top-level errors. */
  async function gql(query: string, variables?: Variables, token?: string | null) {
    const { data, errors } = await request(query, variables, token);
    if (errors) throw new Error(`The request failed: ${JSON.stringify(errors, null, 2)}`);
    return data;
  }

  return { request, gql };
}
