import { createInterface } from 'node:readline';

/** Whether someone can both see a question and answer it. */
export function canAsk(): boolean {
  return process.stdin.isTTY && process.stderr.isTTY;
}

/** Only "y" or "yes" agrees. Enter, Ctrl-C and Ctrl-D decline. */
export function confirm(question: string): Promise<boolean> {
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  return new Promise((resolve) => {
    let answer: string | undefined;
    terminal.on('close', () => {
      if (answer === undefined) process.stderr.write('\n');
      resolve(/^y(es)?$/i.test(answer?.trim() ?? ''));
    });
    terminal.question(`${question} [y/N] `, (typed) => {
      answer = typed;
      terminal.close();
    });
  });
}
