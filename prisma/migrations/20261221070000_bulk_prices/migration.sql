-- An evening brings a price for every series. As for the other tables that are written in bulk, their references are
-- checked once for each statement, and the one index that is read is also the key.

ALTER TABLE settlement_price
  DROP CONSTRAINT settlement_price_series_id_fkey,
  DROP CONSTRAINT settlement_price_transaction_id_fkey,
  DROP CONSTRAINT settlement_price_pkey,
  ADD CONSTRAINT settlement_price_pkey PRIMARY KEY (series_id, date, id);
DROP INDEX settlement_price_series_id_date_id_idx;

CREATE TRIGGER linked AFTER INSERT ON settlement_price REFERENCING NEW TABLE AS written FOR EACH STATEMENT
  EXECUTE FUNCTION check_references('series_id', 'series', 'transaction_id', 'journal_transaction');

-- The ids of a bulk write mostly lie close together. If their whole range exists, one scan shows it, and none is probed.
CREATE OR REPLACE FUNCTION check_references() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
  low bigint;
  high bigint;
  named bigint;
  present bigint;
  missing bigint;
BEGIN
  FOR i IN 0 .. TG_NARGS - 1 BY 2 LOOP
    EXECUTE format('SELECT min(%1$I), max(%1$I), count(%1$I) FROM written', TG_ARGV[i]) INTO low, high, named;
    CONTINUE WHEN named = 0;
    IF high - low < 4 * named THEN
      EXECUTE format('SELECT count(*) FROM %I WHERE id BETWEEN $1 AND $2', TG_ARGV[i + 1]) INTO present USING low, high;
      CONTINUE WHEN present = high - low + 1;
    END IF;
    EXECUTE format(
      'SELECT id FROM (SELECT DISTINCT %I AS id FROM written) named
       WHERE id IS NOT NULL AND NOT EXISTS (SELECT FROM %I WHERE id = named.id) LIMIT 1',
      TG_ARGV[i], TG_ARGV[i + 1]
    ) INTO missing;
    IF missing IS NOT NULL THEN
      RAISE EXCEPTION '%.% names % %, which does not exist', TG_TABLE_NAME, TG_ARGV[i], TG_ARGV[i + 1], missing
        USING ERRCODE = 'foreign_key_violation';
    END IF;
  END LOOP;
  RETURN NULL;
END $$;
