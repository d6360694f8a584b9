import { type ReactElement, type ReactNode, useContext, useState } from 'react';
import { TERMS_OF } from '../../../src/domain/action-types.js';
import { counted, words } from '../../../src/report/wording.js';
import type { CorporateActionType } from '../../generated/operations.js';
import { Choice, Field } from '../../ui/field.js';
import { Tag } from '../../ui/layout.js';
import { useVenues } from '../../ui/venues.js';
import type { Draft } from './draft.js';
import { GROUPS, TABLE_NAMES, TABLES, TERMS } from './fields.js';
import { MarksContext, Source } from './marks.js';
import { RowsEditor } from './rows-editor.js';

interface Props {
  draft: Draft;
  onChange: (draft: Draft) => void;
}

function Group({ prefix, draft, onChange }: Props & { prefix: string }): ReactElement {
  const { problems, reading, showLine } = useContext(MarksContext);
  const venues = useVenues();
  return (
    <div className="fields">
      {Object.entries(GROUPS[prefix] ?? {}).map(([key, { label, kind, options: own, hint }]) => {
        const options = kind === 'venue' ? venues : own;
        const path = prefix + key;
        const [line, doubtful] = [reading?.lineOf.get(path), reading?.doubtful.has(path)];
        const control = {
          label,
          value: draft.values[path] ?? '',
          hint: line || doubtful ? <Source line={line} doubtful={doubtful} /> : hint,
          problem: problems.get(path),
          className: doubtful ? 'doubtful' : undefined,
          onFocus: () => showLine?.(line),
          onChange: (text: string) => onChange({ ...draft, values: { ...draft.values, [path]: text } }),
        };
        return options ? (
          <Choice
            key={key}
            {...control}
            options={[['', prefix === 'overrides.' ? 'As the rulebook' : ''], ...options]}
          />
        ) : (
          <Field key={key} {...control} placeholder={kind === 'date' ? 'YYYY-MM-DD' : undefined} />
        );
      })}
    </div>
  );
}

/** Folded away until it holds something, or something in it needs looking at. */
function Part({
  title,
  path,
  count,
  children,
}: {
  title: string;
  path: string;
  count?: string;
  children: ReactNode;
}): ReactElement {
  const { problems, reading } = useContext(MarksContext);
  const within = (paths: Iterable<string> = []): boolean => [...paths].some((one) => one.startsWith(path));
  const [wrong, doubtful] = [within(problems.keys()), within(reading?.doubtful)];
  const [open, setOpen] = useState(count !== undefined || doubtful);
  return (
    <details open={open || wrong} onToggle={({ currentTarget }) => setOpen(currentTarget.open)} className="part">
      <summary>
        {title} <span className="quiet">{count ?? 'none'}</span>{' '}
        {wrong ? <Tag tone="problem">✕ Put right</Tag> : doubtful && <Tag tone="warning">! Check</Tag>}
      </summary>
      {children}
    </details>
  );
}

/** Every field of an action. Terms of another kind of event show for as long as they hold a value. */
export function DetailsForm({ draft, onChange }: Props): ReactElement {
  const given = (prefix: string): number =>
    Object.entries(draft.values).filter(([path, text]) => text && path.startsWith(prefix)).length;
  const own = TERMS_OF[draft.values.type as CorporateActionType];
  // Rights that join the deliverable take a spin-off's terms. Only the server knows at which venues they do.
  const alternative = draft.values.type === 'RIGHTS_ISSUE' ? 'spinOff' : undefined;
  const [overridden, delivered] = [given('overrides.'), given('terms.spinOff.')];
  return (
    <>
      <Group prefix="" draft={draft} onChange={onChange} />
      {Object.keys(TERMS)
        .filter((kind) => kind === own || (kind !== alternative && given(`terms.${kind}.`) > 0))
        .map((kind) => (
          <div key={kind} className="part stack">
            <h3>
              Terms: {words(kind.replace(/[A-Z]/g, '_$&'))}{' '}
              {kind !== own && <Tag tone="warning">! Not for this event: empty them</Tag>}
            </h3>
            <Group prefix={`terms.${kind}.`} draft={draft} onChange={onChange} />
          </div>
        ))}
      {alternative && (
        <Part
          title="In place of those, where the rights join the deliverable: a spin-off's terms"
          path="terms.spinOff"
          count={delivered > 0 ? String(delivered) : undefined}
        >
          <Group prefix="terms.spinOff." draft={draft} onChange={onChange} />
        </Part>
      )}
      {TABLE_NAMES.map((name) => {
        const rows = draft.tables[name];
        return (
          <Part
            key={name}
            title={TABLES[name].title}
            path={name}
            count={rows.length > 0 ? counted(rows.length, 'row') : undefined}
          >
            <RowsEditor
              name={name}
              spec={TABLES[name]}
              rows={rows}
              onChange={(next) => onChange({ ...draft, tables: { ...draft.tables, [name]: next } })}
            />
          </Part>
        );
      })}
      <Part
        title="Departures from the rulebook"
        path="overrides"
        count={overridden > 0 ? String(overridden) : undefined}
      >
        <Group prefix="overrides." draft={draft} onChange={onChange} />
      </Part>
    </>
  );
}
