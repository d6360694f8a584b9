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
