import { type ReactElement, useState } from 'react';
import { Link } from 'wouter';
import { groupBy } from '../../src/domain/collections.js';
import { request } from '../api/client.js';
import { operation } from '../api/operation.js';
import { ChangeDialog, type Outcome } from '../change/change-dialog.js';
import { Choice, Field } from '../ui/field.js';
import { seriesName } from '../ui/series.js';
import { type Item, situationOf } from './item.js';

const SERIES_PRICES = operation(
  'RecordPrices',
  `mutation RecordPrices($input: [SettlementPriceInput!]!, $preview: Boolean, $planHash: String) {
  done: settlementPricesRecord(input: $input, restate: true, preview: $preview, planHash: $planHash) { ...Counted } }`,
);
const SHARE_PRICES = operation(
  'RecordSharePrices',
  `mutation RecordSharePrices($input: [SharePriceInput!]!, $preview: Boolean, $planHash: String) {
  done: sharePricesRecord(input: $input, restate: true, preview: $preview, planHash: $planHash) { ...Counted } }`,
);

/** The prices that an item wants. Those of series and those of shares are two writes, so it asks for one kind at a time. */
export function PricesDialog({ item, onClose }: { item: Item; onClose: () => void }): ReactElement {
  const { series, sharePrices } = item;
  const date = item.date ?? '';
  const [kind, setKind] = useState(series.length > 0 ? 'prices' : 'share-prices');
  const [typed, setTyped] = useState<Record<string, string>>({});
  // An action can leave two series with the same terms, and each needs a field of its own.
  const ofSeries = [...groupBy(series, seriesName)].flatMap(([name, alike]) =>
    alike.map(({ permanentId }) => ({
      label: alike.length > 1 ? `${name}, series ${permanentId}` : name,
      series: { permanentId },
    })),
  );
  const ofShares = sharePrices.map((one) => ({ label: `${one.isin} in ${one.currency}`, ...one }));
  const priced = <Row extends { label: string }>({
    label,
    ...row
  }: Row): Omit<Row, 'label'> & { date: string; price: string } => ({
    ...row,
    date,
    price: typed[label]?.trim() ?? '',
  });
  const send = async (step: object): Promise<Outcome> =>
    (
      await (kind === 'prices'
        ? request(SERIES_PRICES, { ...step, input: ofSeries.map(priced) })
        : request(SHARE_PRICES, { ...step, input: ofShares.map(priced) }))
    ).done;
  return (
    <ChangeDialog
      title={`Prices of ${date} for ${item.instrument.name}`}
      verb="Record"
      input={[kind, typed]}
      send={send}
      onClose={onClose}
    >
      <p className="whole">
        {situationOf(item.message)} You can also <Link href={`/files?kind=${kind}`}>import a file</Link>.
      </p>
      {series.length > 0 && sharePrices.length > 0 && (
        <Choice
          label="Enter"
          value={kind}
          onChange={setKind}
          options={[
            ['prices', 'Settlement prices'],
            ['share-prices', 'Share prices'],
          ]}
        />
      )}
      {(kind === 'prices' ? ofSeries : ofShares).map(({ label }, index) => (
        <Field
          key={label}
          label={label}
          required
          autoFocus={index === 0}
          inputMode="decimal"
          pattern="\s*\d+(\.\d+)?\s*"
          title="Digits with a point, such as 7.49"
          value={typed[label] ?? ''}
          onChange={(price) => setTyped({ ...typed, [label]: price })}
        />
      ))}
    </ChangeDialog>
  );
}
