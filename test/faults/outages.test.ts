import { expect, test } from 'vitest';
import { csv, importer, TRADE_HEADER } from '../imports/support.js';
import { EX, listBusyCompany, listCompany, TRADED } from '../support/company.js';
import { deskOf } from '../support/desk.js';
import { seededRandom } from '../support/random.js';
import { type Moment, startProxy } from './proxy.js';
import { createMembers, durablePostgres, report, rounds, SEED, TIMEOUT, times, until } from './rig.js';

const postgres = await durablePostgres();

const MOMENTS: Moment[] = ['DURING', 'COMMIT_DONE', 'BEFORE', 'COMMIT_SENT'];
/** Rounds of each fault, for each kind of work. Those that start a process again are the slow ones. */
const ROUNDS = {
  CUT: rounds(4, 4),
  TERMINATE: rounds(1, 2),
  KILL: rounds(1, 2),
  RESTART: rounds(0, 1),
  CRASH: rounds(1, 2),
};
/** One more than an import's batch. */
const TWO_BATCHES = 5001;

test(
  'a fault at any moment leaves all of a write or none, and a retry has one effect',
  { timeout: TIMEOUT },
  async () => {
    const random = seededRandom(SEED);
    const database = await postgres.createDatabase();
    expect(await database.sql(`SELECT current_setting('fsync') a, current_setting('synchronous_commit') b`)).toEqual([
      { a: 'on', b: 'on' },
    ]);
    const [proxy, otherProxy] = [await startProxy(postgres.port), await startProxy(postgres.port)];
    const servers = await Promise.all([database.serve(proxy.port), database.serve(otherProxy.port)]);
    const other = servers[1];
    let server = servers[0];
    const desk = deskOf({ gql: (...args) => server.gql(...args) });
    await createMembers(desk);
    const bystander = await listCompany(other.desk, 'BY');
    const commitsOf = async (command: string) =>
      (await database.sql('SELECT FROM journal_transaction WHERE command = $1', [command])).length;
    const readiness = async ({ url }) => (await fetch(`${url}/readyz`)).status;
    const counts = { faults: 0, inTransaction: 0, afterWriting: 0, committedUnanswered: 0, acknowledged: 0 };
    let companies = 0;

    const works = {
      async corporateActionApply() {
        const stem = `K${++companies}`;
        const company = await listBusyCompany(desk, stem);
        const id = await desk.announce(company.details);
        const lines = (option: string, lot: number, futureLot: number) => [
          `A1 ${stem}6 x${futureLot} 3/0`,
          `A1 ${stem}${option} x${lot} 10/0`,
          `B1 ${stem}6 x${futureLot} 0/3`,
          `B1 ${stem}${option} x${lot} 0/10`,
        ];
        const divided = [`A1 ${stem}O 9.5 x5 10/0`, `B1 ${stem}O 9.5 x5 0/10`];
        return {
          send: () => desk.must('corporateActionApply', { id }),
          state: () => company.positions(),
          none: lines('C 10', 100, 100),
          all: [...lines('C 9.5', 100, 105), ...divided].sort(),
        };
      },
      async 'import trades'(rows = 200) {
        const code = `I${++companies}`;
        const company = await listCompany(desk, code);
        const lines = times(rows, (i) => `${code}-${i},${TRADED},Amsterdam,${code},202406,C,10,A1,B1,2,0.5`);
        return {
          async send() {
            const answer = await importer(server).post('trades', csv(TRADE_HEADER, ...lines));
            if (answer.status !== 200) throw new Error(JSON.stringify(answer));
          },
          state: () => company.positions(EX),
          none: [],
          all: [`A1 ${code} 10 x100 ${2 * rows}/0`, `B1 ${code} 10 x100 0/${2 * rows}`],
        };
      },
    };

    const faults = {
      CUT: async () => proxy.cut(),
      TERMINATE: (port: number) =>
        database.sql('SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE client_port = $1', [port]),
      KILL: () => server.stop('SIGKILL'),
      RESTART: () => postgres.stop('FAST'),
      CRASH: () => postgres.stop('CRASH'),
    };

    // The other server books trades all through each fault. Those that it confirms must be there afterwards.
    const acknowledged: string[] = [];
    function keepTrading() {
      let going = true;
      const done = (async () => {
        for (let i = 0; i < 1000 && going; i++) {
          const trade = bystander.trade();
          await other.desk.must('tradesPost', { input: [trade] }).then(
            () => acknowledged.push(trade.reference),
            () => (going = false),
          );
        }
      })();
      return () => ((going = false), done);
    }

    async function round(command: string, work, fault: string, moment: Moment, statement: number) {
      const where = `${fault} ${moment} statement ${statement} of ${command}, seed ${SEED}`;
      const commits = await commitsOf(command);
      const stopTrading = keepTrading();
      const struck = proxy.arm({
        moment,
        statement,
        strike: faults[fault],
        async observe(port) {
          const activity = 'SELECT state, backend_xid FROM pg_stat_activity WHERE client_port = $1';
          const [backend] = await database.sql(activity, [port]);
          if (backend.state === 'idle in transaction') counts.inTransaction++;
          if (backend.backend_xid !== null && !moment.startsWith('COMMIT')) counts.afterWriting++;
        },
      });
      await Promise.all([struck, expect(work.send(), where).rejects.toThrow()]);
      await stopTrading();
      counts.faults++;

      if (fault === 'KILL') server = await database.serve(proxy.port);
      if (postgres.port() === null) {
        expect([await readiness(server), await readiness(other)], where).toEqual([503, 503]);
        await postgres.start();
      }
      await until('both are ready', async () => (await readiness(server)) === 200 && (await readiness(other)) === 200);
      await until('the broken transaction has ended', async () => {
        const open = `SELECT FROM pg_stat_activity WHERE application_name = 'exdate' AND xact_start IS NOT NULL`;
        return (await database.sql(open)).length === 0;
      });

      const committed = (await commitsOf(command)) > commits;
      if (moment !== 'COMMIT_SENT') expect(committed, where).toBe(moment === 'COMMIT_DONE');
      if (committed) counts.committedUnanswered++;
      expect(await work.state(), where).toEqual(committed ? work.all : work.none);
      await desk.expectIntact();
      await work.send();
      expect(await work.state(), where).toEqual(work.all);
      expect(await commitsOf(command), where).toBe(commits + 1);
      expect(
        await database.sql('SELECT unnest($1::text[]) EXCEPT SELECT reference FROM trade', [acknowledged]),
      ).toEqual([]);
    }

    const lengths: Record<string, number> = {};
    for (const [offset, [command, prepare]] of Object.entries(works).entries()) {
      // An undisturbed run shows how many statements there are to choose from.
      const rehearsal = await prepare();
      await rehearsal.send();
      const length = (lengths[command] = proxy.lastLength());
      expect(await rehearsal.state()).toEqual(rehearsal.all);
      for (const [fault, count] of Object.entries(ROUNDS)) {
        for (let i = 0; i < count; i++) {
          const moment = MOMENTS[(i + offset) % MOMENTS.length]!;
          // DURING favours the later statements, which write.
          const statement = random.int(moment === 'DURING' ? Math.floor(length / 2) : 2, length - 1);
          await round(command, await prepare(), fault, moment, statement);
        }
      }
    }
    // Where a short file commits, a long one has booked its first batch and begins the second.
    await round('import trades', await works['import trades'](TWO_BATCHES), 'CUT', 'DURING', lengths['import trades']!);
    await desk.expectIntact();

    counts.acknowledged = acknowledged.length;
    report('Outages', { ...counts, lengths });
    expect(counts.inTransaction).toBe(counts.faults);
    expect(counts.afterWriting).toBeGreaterThan(0);
    expect(counts.acknowledged).toBeGreaterThan(0);
    expect((await postgres.log()).match(/automatic recovery in progress/g)).toHaveLength(2 * ROUNDS.CRASH);
    expect([(await server.stop()).code, (await other.stop()).code]).toEqual([0, 0]);
  },
);
