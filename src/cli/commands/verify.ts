import type { Command } from 'commander';
import { connectApi } from '../client/api.js';
import { EXIT } from '../client/cli-error.js';
import { print, printJson } from '../client/output.js';
import { withJsonAndExamples } from './help.js';

export function addVerifyCommand(program: Command): void {
  const command = program.command('verify').description('recompute every invariant from the journal');
  withJsonAndExamples(command, ['verify'], 'Exits with 1 if the ledger has a problem.').action(
    async ({ json }: { json?: boolean }) => {
      const api = await connectApi();
      const { integrity } = await api.graphql<{ integrity: { ok: boolean; problems: string[] } }>(
        '{ integrity { ok problems } }',
      );
      if (!integrity.ok) process.exitCode = EXIT.REFUSED;
      if (json) printJson(integrity);
      else if (integrity.ok) print('The ledger is intact.');
      else print(['The ledger is NOT intact:', ...integrity.problems.map((problem) => `  ${problem}`)].join('\n'));
    },
  );
}
