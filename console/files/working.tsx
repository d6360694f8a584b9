import type { ReactElement } from 'react';
import type { Progress } from '../../src/report/import-result.js';

function textOf({ phase, rows, total }: Progress): string {
  return phase === 'reading' ? `Read ${rows} rows…` : `Worked through ${rows} of ${total} rows…`;
}

export function Working({ progress }: { progress?: Progress }): ReactElement {
  return (
    <div className="stack working" role="status">
      {progress ? textOf(progress) : 'Sending the file…'}
      <progress aria-label="Progress" max={progress?.total} value={progress?.total && progress.rows} />
    </div>
  );
}
