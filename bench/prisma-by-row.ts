import { PrismaPg } from '@prisma/adapter-pg';
import { PrismaClient } from '../src/generated/prisma/client.js';
import { ACCOUNTS, SERIES, TRADE_DATE } from './book.js';
import { seconds } from './measure.js';

// The obvious way to write these with Prisma, timed on a sample. It leaves its database unfit for anything else.

async function withPrisma<T>(connectionString: string, work: (prisma: PrismaClient) => Promise<T>): Promise<T> {
  const prisma = new PrismaClient({ adapter: new PrismaPg({ connectionString }) });
  return work(prisma).finally(() => prisma.$disconnect());
}

/** In one transaction, so that no update waits for the disk. */
export function secondsPerUpdate(url: string, sample = 5000): Promise<number> {
  return withPrisma(url, async (prisma) => {
    const positions = await prisma.position.findMany({ where: { accountId: { gt: 0 } }, take: sample });
    const update = (): Promise<void> =>
      prisma.$transaction(
        async (tx) => {
          for (const { accountId, seriesId } of positions) {
            await tx.position.update({
              where: { accountId_seriesId: { accountId, seriesId } },
              data: { long: { multiply: 2 }, short: { multiply: 2 } },
            });
          }
        },
        { timeout: 600_000 },
      );
    return (await seconds(update)) / sample;
  });
}

/** The rows that the ledger writes for a trade, with none of its look-ups or checks. */
export function secondsPerTrade(url: string, sample = 1000): Promise<number> {
  const date = new Date(TRADE_DATE);
  return withPrisma(url, async (prisma) => {
    const book = (n: number): Promise<void> =>
      prisma.$transaction(async (tx) => {
        const { id: transactionId } = await tx.journalTransaction.create({
          data: { command: 'trade', actorId: 'bench', actorName: 'bench' },
        });
        const [seriesId, buyerId] = [1 + (n % SERIES), 1 + ((n * 7) % (ACCOUNTS - 1))];
        const terms = {
          buyerId,
          sellerId: buyerId + 1,
          buyerEffect: 'OPEN',
          sellerEffect: 'OPEN',
          quantity: 1,
          opening: false,
        } as const;
        const { id: tradeId } = await tx.trade.create({
          data: { reference: `by-row-${n}`, date, seriesId, transactionId, ...terms },
        });
        const sides = [
          { accountId: buyerId, seriesId, transactionId, long: 1, short: 0 },
          { accountId: buyerId + 1, seriesId, transactionId, long: 0, short: 1 },
        ];
        await tx.positionEntry.createMany({
          data: sides.map((side) => ({ ...side, date, tradeId, cause: 'TRADE' as const })),
        });
        for (const side of sides) {
          await tx.position.upsert({
            where: { accountId_seriesId: { accountId: side.accountId, seriesId } },
            create: { ...side, lastDate: date },
            update: { long: { increment: side.long }, short: { increment: side.short }, transactionId },
          });
        }
      });
    const all = async (): Promise<void> => {
      for (let n = 0; n < sample; n++) await book(n);
    };
    return (await seconds(all)) / sample;
  });
}
