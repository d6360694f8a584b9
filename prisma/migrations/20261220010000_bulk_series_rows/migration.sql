-- An action writes to four tables once for each series, and a foreign key runs a query for each row. Nothing that they
-- refer to can be changed or removed, so one check for each statement is as strict, and several times faster.

-- The arguments are pairs: a column, and the table whose id it holds.
CREATE FUNCTION check_references() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
  missing bigint;
BEGIN
  FOR i IN 0 .. TG_NARGS - 1 BY 2 LOOP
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

ALTER TABLE series
  DROP CONSTRAINT series_contract_id_fkey,
  DROP CONSTRAINT series_origin_id_fkey,
  DROP CONSTRAINT series_transaction_id_fkey;
CREATE TRIGGER linked AFTER INSERT ON series REFERENCING NEW TABLE AS written FOR EACH STATEMENT
  EXECUTE FUNCTION check_references(
    'contract_id', 'contract', 'origin_id', 'series', 'transaction_id', 'journal_transaction');

ALTER TABLE series_terms
  DROP CONSTRAINT series_terms_series_id_fkey,
  DROP CONSTRAINT series_terms_contract_id_fkey,
  DROP CONSTRAINT series_terms_instrument_id_fkey,
  DROP CONSTRAINT series_terms_adjustment_id_fkey,
  DROP CONSTRAINT series_terms_transaction_id_fkey;
CREATE TRIGGER linked AFTER INSERT ON series_terms REFERENCING NEW TABLE AS written FOR EACH STATEMENT
  EXECUTE FUNCTION check_references(
    'series_id', 'series', 'contract_id', 'contract', 'instrument_id', 'instrument',
    'adjustment_id', 'adjustment', 'transaction_id', 'journal_transaction');

ALTER TABLE series_adjustment
  DROP CONSTRAINT series_adjustment_adjustment_id_fkey,
  DROP CONSTRAINT series_adjustment_series_id_fkey,
  DROP CONSTRAINT series_adjustment_remainder_series_id_fkey,
  DROP CONSTRAINT series_adjustment_transaction_id_fkey;
CREATE TRIGGER linked AFTER INSERT ON series_adjustment REFERENCING NEW TABLE AS written FOR EACH STATEMENT
  EXECUTE FUNCTION check_references(
    'adjustment_id', 'adjustment', 'series_id', 'series', 'remainder_series_id', 'series',
    'transaction_id', 'journal_transaction');

ALTER TABLE series_valuation
  DROP CONSTRAINT series_valuation_adjustment_id_fkey,
  DROP CONSTRAINT series_valuation_series_id_fkey,
  DROP CONSTRAINT series_valuation_transaction_id_fkey;
CREATE TRIGGER linked AFTER INSERT ON series_valuation REFERENCING NEW TABLE AS written FOR EACH STATEMENT
  EXECUTE FUNCTION check_references(
    'adjustment_id', 'adjustment', 'series_id', 'series', 'transaction_id', 'journal_transaction');

-- A plan is written and read whole, and jsonb would take it apart each time.
ALTER TABLE series_adjustment ALTER plan TYPE json;
