import type { Command } from 'commander';

/** Ends a command's definition with --json and the examples of its help. */
export function withJsonAndExamples(command: Command, examples: string[], remark?: string): Command {
  const lines = examples.map((example) => `  exdate ${example}`).join('\n');
  return command
    .option('--json', 'print JSON, for scripts')
    .addHelpText('after', `${remark ? `\n${remark}\n` : ''}\nExamples:\n${lines}`);
}
