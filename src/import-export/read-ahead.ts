/** Has the next item made while this one is used, so that Node and PostgreSQL work side by side. */
export async function* readAhead<T>(items: AsyncGenerator<T>): AsyncGenerator<T> {
  try {
    for (let next = await items.next(); !next.done;) {
      const coming = items.next();
      // A failure waits for its turn, which a reader who leaves early never gives it.
      coming.catch(() => undefined);
      yield next.value;
      next = await coming;
    }
  } finally {
    await items.return(undefined);
  }
}
