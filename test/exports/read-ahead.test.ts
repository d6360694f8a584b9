import { expect, test } from 'vitest';
import { readAhead } from '../../src/import-export/read-ahead.js';

async function* failingAfter(count: number, log: string[]) {
  try {
    for (let item = 1; item <= count; item++) yield (log.push(`made ${item}`), item);
    throw new Error('broken');
  } finally {
    log.push('closed');
  }
}

test('one item is made ahead, and a failure comes in its turn', async () => {
  const log: string[] = [];
  const reading = async () => {
    for await (const item of readAhead(failingAfter(2, log))) log.push(`used ${item}`);
  };
  await expect(reading()).rejects.toThrow('broken');
  expect(log).toEqual(['made 1', 'made 2', 'used 1', 'closed', 'used 2']);
});

test('a reader who leaves closes the source, and never hears of its failure', async () => {
  for (const count of [1, 5]) {
    const log: string[] = [];
    const items = readAhead(failingAfter(count, log));
    await items.next();
    await items.return(undefined);
    expect(log).toEqual(count === 1 ? ['made 1', 'closed'] : ['made 1', 'made 2', 'closed']);
  }
});
