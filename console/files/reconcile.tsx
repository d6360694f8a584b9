import { useMutation } from '@tanstack/react-query';
import type { ReactElement, ReactNode } from 'react';
import type { Reconciliation } from '../../src/report/reconciliation.js';
import { Field } from '../ui/field.js';
import { KnownAt, MemberChoice } from '../ui/filters.js';
import { Panel } from '../ui/layout.js';
import { Empty, Failure } from '../ui/states.js';
import { Breaks } from './breaks.js';
import { FileForm, type Submission } from './file-form.js';
import { Problems } from './problems.js';
import { upload } from './upload.js';
import { Working } from './working.js';

export function Reconcile({ choice }: { choice: ReactNode }): ReactElement {
  const { mutate, reset, data, variables, error, isPending, isIdle } = useMutation({
    mutationFn: ({ file, parameters }: Submission) => upload<Reconciliation>('/reconcile', parameters, file),
  });
  return (
    <div className="files">
      <Panel title="File">
        <FileForm verb="Reconcile again" busy={isPending} onSend={mutate} onEdit={reset}>
          {(bind) => (
            <>
              {choice}
              <MemberChoice none="The owners of the file’s accounts" {...bind('member')} />
              <div className="fields">
                <Field label="Day" type="date" hint="Today, if empty" {...bind('asOf')} />
                <Field label="Account" hint="All, if empty" {...bind('account')} />
              </div>
              <KnownAt {...bind('knownAt')} />
            </>
          )}
        </FileForm>
      </Panel>
      <Panel title="Reconciliation">
        {error && <Failure error={error} />}
        {isPending && <Working />}
        {data?.errors && <Problems problems={data.errors} outcome="Nothing was compared." />}
        {data?.result && <Breaks reconciliation={data.result} knownAt={variables.parameters.knownAt} />}
        {isIdle && (
          <Empty title="Compare your own book with the ledger.">
            Give it the columns account, code, expiry, right, strike, long and short. Nothing is booked.
          </Empty>
        )}
      </Panel>
    </div>
  );
}
