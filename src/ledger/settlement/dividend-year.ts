import { arrayOf, select, selectValues, sql } from '../../database/sql.js';
import { type BusinessDate, thirdFriday, yearOf } from '../../domain/business-date.js';
import { known, type Reader, standing } from '../core/knowledge.js';
import { type Series, SERIES_TABLES } from '../reference/series.js';

type Maturity = Pick<Series, 'venue' | 'expiry' | 'homeInstrumentId'>;

/** A dividend future that settled on the dividends of one share that went ex after `start`, up to its expiry. */
export interface SettledDividendFuture extends Maturity {
  code: string;
  instrumentId: number;
  start: BusinessDate;
}

/** The day after which a maturity's year begins: as listed on the same share at the venue, or else the third Friday. */
export async function previousDecemberExpiry(
  reader: Reader,
  { venue, expiry, homeInstrumentId }: Maturity,
): Promise<BusinessDate> {
  const year = yearOf(expiry) - 1;
  const [listed] = await selectValues<BusinessDate | null>(
    reader.db,
    sql`
      SELECT max(s.expiry) FROM series s JOIN contract c ON c.id = s.contract_id
      WHERE c.venue = ${venue} AND c.kind = 'DIVIDEND_FUTURE' AND c.home_instrument_id = ${homeInstrumentId} AND NOT c.flex
        AND s.expiry BETWEEN make_date(${year}::int, 12, 1) AND make_date(${year}::int, 12, 31) AND ${known(reader, 's')}`,
  );
  return listed ?? thirdFriday(year, 12);
}

export async function readSettledDividendFutures(
  reader: Reader,
  instrumentIds: readonly number[],
): Promise<SettledDividendFuture[]> {
  const rows = await select<Omit<SettledDividendFuture, 'start'>>(
    reader.db,
    sql`
      SELECT DISTINCT (part->'instrumentId')::int AS instrument_id, c.venue, c.code, c.home_instrument_id, s.expiry
      FROM ${SERIES_TABLES} JOIN series_expiry x ON x.series_id = s.id, jsonb_array_elements(t.deliverable) part
      WHERE x.final_price IS NOT NULL AND (part->'instrumentId')::int = ANY (${arrayOf(instrumentIds)})
        AND ${known(reader, 'x')} AND ${standing(reader, 't')}
      ORDER BY s.expiry, c.code`,
  );
  const settled: SettledDividendFuture[] = [];
  for (const row of rows) settled.push({ ...row, start: await previousDecemberExpiry(reader, row) });
  return settled;
}
