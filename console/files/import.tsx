import type { ReactElement, ReactNode } from 'react';
import type { ImportResult } from '../../src/report/import-result.js';
import { Downloads } from '../ui/downloads.js';
import { Field } from '../ui/field.js';
import { Facts, Panel } from '../ui/layout.js';
import { Empty, Failure, Message, Warnings } from '../ui/states.js';
import { FileForm } from './file-form.js';
import { IMPORTS, SWITCHES } from './kinds.js';
import { Problems } from './problems.js';
import { Working } from './working.js';
import { type Importing, useImport } from './use-import.js';

function Outcome({ result, importing }: { result: ImportResult; importing: Importing }): ReactElement {
  const { dryRun, rows, booked, unit, warnings, planHash, approvalRequired, differences } = result;
  const { busy, approved, approve, book } = importing;
  return (
    <>
      {!dryRun && <Message kind="done" title="Imported." />}
      <Facts
        facts={[
          ['Rows read', rows],
          [`New ${unit}`, booked],
          ['Changes to positions', differences?.positions],
          ['Changes to cash', differences?.cash],
          ['Changes to deliveries', differences?.deliveries],
        ]}
      />
      <Warnings warnings={warnings} />
      {approved && (
        <Message kind="done" title="Approved.">
          Another person can now import this file with the same options.
        </Message>
      )}
      {dryRun && booked === 0 && (
        <Message kind="note">Nothing in the file is new, so there is nothing to book.</Message>
      )}
      {dryRun && booked > 0 && (
        <>
          <p className="quiet">
            This was a dry run: nothing is booked yet. Plan <code>{planHash?.slice(0, 12)}</code>.
            {approvalRequired && ' One person approves it, and another imports it.'}
          </p>
          <div className="row">
            <button
              type="button"
              className="primary"
              aria-disabled={busy}
              onClick={({ detail }) => detail < 2 && book()}
            >
              Import
            </button>
            {approvalRequired && (
              <button type="button" aria-disabled={busy} onClick={approve}>
                Approve
              </button>
            )}
          </div>
        </>
      )}
    </>
  );
}

export function Import({ kind, choice }: { kind: string; choice: ReactNode }): ReactElement {
  const importing = useImport(kind);
  const { busy, error, progress, result, errors, check, forget } = importing;
  return (
    <div className="files">
      <Panel title="File" tools={<Downloads files={{ 'Download the template': `/import/${kind}/template` }} />}>
        <FileForm verb="Check again" busy={busy} onSend={check} onEdit={forget}>
          {(bind) => (
            <>
              {choice}
              {kind === 'table' && <Field label="Action" hint="Its notice reference or id" {...bind('action')} />}
              {IMPORTS[kind]?.switches?.map((name) => (
                <label key={name} className="switch">
                  <input
                    type="checkbox"
                    checked={bind(name).value !== ''}
                    onChange={({ target }) => bind(name).onChange(target.checked ? 'true' : '')}
                  />
                  {SWITCHES[name]}
                </label>
              ))}
            </>
          )}
        </FileForm>
      </Panel>
      <Panel title={result?.dryRun === false ? 'Result' : 'Dry run'}>
        {error && <Failure error={error} />}
        {busy && <Working progress={progress} />}
        {errors && <Problems problems={errors} outcome="Nothing was booked." />}
        {result && <Outcome result={result} importing={importing} />}
        {!busy && !error && !result && !errors && (
          <Empty title="Nothing is checked yet.">
            A file is first tried in full and rolled back. You then book all of its rows, or none.
          </Empty>
        )}
      </Panel>
    </div>
  );
}
