-- Tables, indexes and constraints. schema.prisma describes the same tables.

CREATE TYPE contract_kind AS ENUM ('OPTION', 'FUTURE', 'DIVIDEND_FUTURE');
CREATE TYPE option_right AS ENUM ('CALL', 'PUT');
CREATE TYPE settlement_method AS ENUM ('PHYSICAL', 'CASH');
CREATE TYPE api_role AS ENUM ('ADMIN', 'OPERATOR', 'ANALYST', 'MEMBER');
CREATE TYPE position_effect AS ENUM ('OPEN', 'CLOSE');
CREATE TYPE order_side AS ENUM ('BUY', 'SELL');
CREATE TYPE action_status AS ENUM ('ANNOUNCED', 'APPLIED', 'REVERSED', 'CANCELLED');
CREATE TYPE action_event_kind AS ENUM ('ANNOUNCED', 'AMENDED', 'APPROVED', 'APPLIED', 'EQUALISED', 'CORRECTED', 'REVERSED', 'CANCELLED');
CREATE TYPE entry_cause AS ENUM ('TRADE', 'TRADE_CANCELLATION', 'OPENING', 'ADJUSTMENT', 'CORRECTION', 'REVERSAL', 'CLOSE_OUT', 'EXERCISE', 'ASSIGNMENT', 'EXPIRY');
CREATE TYPE cash_kind AS ENUM ('EQUALISATION', 'VARIATION_MARGIN', 'FINAL_SETTLEMENT', 'EXERCISE', 'STRIKE_PAYMENT', 'CLOSE_OUT');

-- Who wrote, why and under which reference. Every other row belongs to one.
CREATE TABLE journal_transaction (
  id bigserial NOT NULL,
  command text NOT NULL,
  actor_id text NOT NULL,
  actor_name text NOT NULL,
  reference text,
  reason text,
  PRIMARY KEY (id)
);

-- The recording clock: stamped by a trigger as the transaction commits, so its order is the order of visibility.
CREATE TABLE journal_commit (
  sequence bigint NOT NULL,
  transaction_id bigint NOT NULL UNIQUE REFERENCES journal_transaction,
  -- The highest transaction id committed so far.
  high_water bigint NOT NULL,
  recorded_at timestamptz(3) NOT NULL,
  -- New whenever reference data changes. Servers key their caches by it.
  version uuid NOT NULL,
  PRIMARY KEY (sequence)
);
CREATE INDEX ON journal_commit (recorded_at, sequence);

-- The key that seals cursors and entry ids, shared by all servers.
CREATE TABLE ledger_secret (
  id int NOT NULL CHECK (id = 1),
  secret text NOT NULL,
  PRIMARY KEY (id)
);

-- A clearing member.
CREATE TABLE member (
  id serial NOT NULL,
  code text NOT NULL UNIQUE,
  name text NOT NULL,
  transaction_id bigint NOT NULL REFERENCES journal_transaction,
  PRIMARY KEY (id)
);

-- Account 0 is the clearing house, which has no member.
CREATE TABLE account (
  id serial NOT NULL,
  code text NOT NULL UNIQUE,
  member_id int REFERENCES member CHECK ((member_id IS NULL) = (id = 0)),
  transaction_id bigint REFERENCES journal_transaction,
  PRIMARY KEY (id)
);
CREATE INDEX ON account (member_id, id);

-- Only the hash of a token is kept.
CREATE TABLE api_key (
  id serial NOT NULL,
  name text NOT NULL,
  role api_role NOT NULL,
  member_id int REFERENCES member CHECK ((member_id IS NOT NULL) = (role = 'MEMBER')),
  token_hash text NOT NULL UNIQUE,
  transaction_id bigint NOT NULL REFERENCES journal_transaction,
  PRIMARY KEY (id)
);

-- Ends a key.
CREATE TABLE api_key_revocation (
  api_key_id int NOT NULL REFERENCES api_key,
  transaction_id bigint NOT NULL REFERENCES journal_transaction,
  PRIMARY KEY (api_key_id)
);

-- A day on which a venue departs from its rulebook's calendar. The latest row for a day holds.
CREATE TABLE calendar_exception (
  id serial NOT NULL,
  venue text NOT NULL,
  date date NOT NULL,
  open boolean NOT NULL,
  transaction_id bigint NOT NULL REFERENCES journal_transaction,
  PRIMARY KEY (id)
);
CREATE INDEX ON calendar_exception (venue, date);

-- A share. Its ISINs are dated.
CREATE TABLE instrument (
  id serial NOT NULL,
  name text NOT NULL,
  transaction_id bigint NOT NULL REFERENCES journal_transaction,
  PRIMARY KEY (id)
);

-- One venue's notice about one event. Its state is its latest event.
CREATE TABLE corporate_action (
  id serial NOT NULL,
  venue text NOT NULL,
  instrument_id int NOT NULL REFERENCES instrument,
  transaction_id bigint NOT NULL REFERENCES journal_transaction,
  PRIMARY KEY (id)
);
CREATE INDEX ON corporate_action (instrument_id);

-- The details of an action, as announced, amended or corrected.
CREATE TABLE action_revision (
  id serial NOT NULL,
  action_id int NOT NULL REFERENCES corporate_action,
  notice_ref text NOT NULL,
  type text NOT NULL,
  effective_date date NOT NULL,
  details jsonb NOT NULL,
  transaction_id bigint NOT NULL REFERENCES journal_transaction,
  PRIMARY KEY (id)
);
CREATE INDEX ON action_revision (action_id);
CREATE INDEX ON action_revision (notice_ref);

-- One booking of an action. A correction withdraws it and books another.
CREATE TABLE adjustment (
  id serial NOT NULL,
  action_id int NOT NULL REFERENCES corporate_action,
  revision_id int NOT NULL REFERENCES action_revision,
  effective_date date NOT NULL,
  ratio numeric NOT NULL CHECK (ratio > 0),
  plan_hash text NOT NULL,
  difference_choice text,
  summary jsonb NOT NULL,
  reconciliation jsonb,
  transaction_id bigint NOT NULL REFERENCES journal_transaction,
  PRIMARY KEY (id)
);
CREATE INDEX ON adjustment (action_id);

-- From this transaction on, no row of the adjustment stands, and the stored rows before it hold again.
CREATE TABLE adjustment_withdrawal (
  adjustment_id int NOT NULL REFERENCES adjustment,
  transaction_id bigint NOT NULL REFERENCES journal_transaction,
  PRIMARY KEY (adjustment_id)
);

-- What was done to an action, and the state that it left.
CREATE TABLE action_event (
  id serial NOT NULL,
  action_id int NOT NULL REFERENCES corporate_action,
  kind action_event_kind NOT NULL,
  status action_status NOT NULL,
  revision_id int NOT NULL REFERENCES action_revision,
  adjustment_id int REFERENCES adjustment,
  plan_hash text,
  transaction_id bigint NOT NULL REFERENCES journal_transaction,
  PRIMARY KEY (id)
);
CREATE INDEX ON action_event (action_id, id);
CREATE INDEX ON action_event (transaction_id);

-- An ISIN holds from its date until the next standing row.
CREATE TABLE isin_period (
  id serial NOT NULL,
  instrument_id int NOT NULL REFERENCES instrument,
  isin text NOT NULL,
  valid_from date NOT NULL,
  adjustment_id int REFERENCES adjustment,
  transaction_id bigint NOT NULL REFERENCES journal_transaction,
  PRIMARY KEY (id)
);
CREATE INDEX ON isin_period (isin);
CREATE INDEX ON isin_period (instrument_id);

-- A contract code and what never changes about it.
CREATE TABLE contract (
  id serial NOT NULL,
  venue text NOT NULL,
  code text NOT NULL,
  kind contract_kind NOT NULL,
  currency text NOT NULL,
  cash_decimals int NOT NULL,
  strike_decimals int NOT NULL,
  settlement settlement_method NOT NULL,
  flex boolean NOT NULL,
  -- The instrument whose lock guards it, even after a takeover.
  home_instrument_id int NOT NULL REFERENCES instrument,
  transaction_id bigint NOT NULL REFERENCES journal_transaction,
  PRIMARY KEY (id)
);
CREATE INDEX ON contract (code, venue);
CREATE INDEX ON contract (home_instrument_id);

-- Dated terms of a contract.
CREATE TABLE contract_terms (
  id serial NOT NULL,
  contract_id int NOT NULL REFERENCES contract,
  valid_from date NOT NULL,
  instrument_id int NOT NULL REFERENCES instrument,
  standard_lot_size numeric NOT NULL CHECK (standard_lot_size > 0),
  open_for_new_series boolean NOT NULL,
  retired boolean NOT NULL,
  deliverable jsonb NOT NULL,
  adjustment_id int REFERENCES adjustment,
  transaction_id bigint NOT NULL REFERENCES journal_transaction,
  PRIMARY KEY (id)
);
CREATE INDEX ON contract_terms (contract_id, valid_from);
CREATE INDEX ON contract_terms USING gin (deliverable jsonb_path_ops) WITH (fastupdate = off);

-- The identity of a series, for life.
CREATE TABLE series (
  id serial NOT NULL,
  -- The contract that it was listed in.
  contract_id int NOT NULL REFERENCES contract,
  expiry date NOT NULL,
  option_right option_right,
  lepo boolean NOT NULL,
  -- The series that it was divided off.
  origin_id int REFERENCES series,
  transaction_id bigint NOT NULL REFERENCES journal_transaction,
  PRIMARY KEY (id)
);
CREATE INDEX ON series (origin_id);
CREATE INDEX ON series (expiry);

-- Dated terms of a series.
CREATE TABLE series_terms (
  id serial NOT NULL,
  series_id int NOT NULL REFERENCES series,
  valid_from date NOT NULL,
  contract_id int NOT NULL REFERENCES contract,
  instrument_id int NOT NULL REFERENCES instrument,
  strike numeric CHECK (strike > 0),
  lot_size numeric NOT NULL CHECK (lot_size > 0),
  version int NOT NULL CHECK (version >= 0),
  deliverable jsonb NOT NULL,
  closed_out boolean NOT NULL,
  adjustment_id int REFERENCES adjustment,
  transaction_id bigint NOT NULL REFERENCES journal_transaction,
  PRIMARY KEY (id)
);
CREATE INDEX ON series_terms (series_id, valid_from);
CREATE INDEX ON series_terms (contract_id, strike);
CREATE INDEX ON series_terms USING gin (deliverable jsonb_path_ops) WITH (fastupdate = off);

-- The plan that an adjustment booked for one series.
CREATE TABLE series_adjustment (
  adjustment_id int NOT NULL REFERENCES adjustment,
  series_id int NOT NULL REFERENCES series,
  remainder_series_id int REFERENCES series,
  plan jsonb NOT NULL,
  transaction_id bigint NOT NULL REFERENCES journal_transaction,
  PRIMARY KEY (adjustment_id, series_id)
);
CREATE INDEX ON series_adjustment (series_id);

-- A series' prices and cash under an adjustment. They can come late; the latest row holds.
CREATE TABLE series_valuation (
  id serial NOT NULL,
  adjustment_id int NOT NULL REFERENCES adjustment,
  series_id int NOT NULL REFERENCES series,
  cum_price numeric,
  ex_price numeric,
  cash_per_contract numeric,
  published boolean NOT NULL,
  transaction_id bigint NOT NULL REFERENCES journal_transaction,
  PRIMARY KEY (id)
);
CREATE INDEX ON series_valuation (adjustment_id, series_id, id);

-- The latest row for a series and day holds.
CREATE TABLE settlement_price (
  id bigserial NOT NULL,
  series_id int NOT NULL REFERENCES series,
  date date NOT NULL,
  price numeric NOT NULL CHECK (price >= 0),
  transaction_id bigint NOT NULL REFERENCES journal_transaction,
  PRIMARY KEY (id)
);
CREATE INDEX ON settlement_price (series_id, date, id);

-- An ordinary dividend. The latest row for an ex-date holds.
CREATE TABLE dividend (
  id serial NOT NULL,
  instrument_id int NOT NULL REFERENCES instrument,
  ex_date date NOT NULL,
  amount numeric NOT NULL CHECK (amount >= 0),
  currency text NOT NULL,
  transaction_id bigint NOT NULL REFERENCES journal_transaction,
  PRIMARY KEY (id)
);
CREATE INDEX ON dividend (instrument_id, ex_date);

-- Variation margin has been booked for this series and day.
CREATE TABLE margin_day (
  series_id int NOT NULL REFERENCES series,
  date date NOT NULL,
  transaction_id bigint NOT NULL REFERENCES journal_transaction,
  PRIMARY KEY (series_id, date)
);

-- The expiry of this series has been booked.
CREATE TABLE series_expiry (
  series_id int NOT NULL REFERENCES series,
  -- Set for a dividend future; other futures settle on the settlement price.
  final_price numeric,
  transaction_id bigint NOT NULL REFERENCES journal_transaction,
  PRIMARY KEY (series_id)
);

-- A trade, or an opening position against the clearing house. No foreign keys, like the entries.
CREATE TABLE trade (
  id bigserial NOT NULL,
  reference text NOT NULL UNIQUE,
  opening boolean NOT NULL,
  date date NOT NULL,
  series_id int NOT NULL,
  buyer_id int NOT NULL,
  seller_id int NOT NULL CHECK (seller_id <> buyer_id),
  buyer_effect position_effect NOT NULL,
  seller_effect position_effect NOT NULL,
  quantity int NOT NULL CHECK (quantity > 0),
  price numeric CHECK (price >= 0),
  transaction_id bigint NOT NULL,
  PRIMARY KEY (id)
);
CREATE INDEX ON trade (series_id, date);

-- Undoes a trade as of its own date.
CREATE TABLE trade_cancellation (
  trade_id bigint NOT NULL REFERENCES trade,
  transaction_id bigint NOT NULL REFERENCES journal_transaction,
  PRIMARY KEY (trade_id)
);

-- An exercise and its assignment.
CREATE TABLE exercise (
  id serial NOT NULL,
  reference text NOT NULL UNIQUE,
  date date NOT NULL,
  series_id int NOT NULL REFERENCES series,
  holder_id int NOT NULL REFERENCES account,
  writer_id int NOT NULL REFERENCES account,
  quantity int NOT NULL CHECK (quantity > 0),
  prices jsonb NOT NULL,
  delivery jsonb NOT NULL,
  transaction_id bigint NOT NULL REFERENCES journal_transaction,
  PRIMARY KEY (id)
);
CREATE INDEX ON exercise (series_id, date);

-- A register only: nothing is matched.
CREATE TABLE resting_order (
  id serial NOT NULL,
  reference text NOT NULL UNIQUE,
  date date NOT NULL,
  series_id int NOT NULL REFERENCES series,
  account_id int NOT NULL REFERENCES account,
  side order_side NOT NULL,
  quantity int NOT NULL CHECK (quantity > 0),
  price numeric CHECK (price >= 0),
  transaction_id bigint NOT NULL REFERENCES journal_transaction,
  PRIMARY KEY (id)
);
CREATE INDEX ON resting_order (series_id);
CREATE INDEX ON resting_order (account_id);
CREATE INDEX ON resting_order (transaction_id);

-- The order rests until the close of `date`. The earliest row holds.
CREATE TABLE order_cancellation (
  order_id int NOT NULL REFERENCES resting_order,
  date date NOT NULL,
  action_id int REFERENCES corporate_action,
  transaction_id bigint NOT NULL REFERENCES journal_transaction,
  PRIMARY KEY (order_id, date)
);
CREATE INDEX ON order_cancellation (action_id);
CREATE INDEX ON order_cancellation (transaction_id);

-- The position journal. One index and no foreign keys, as an action writes millions of rows; `integrity` checks the links.
CREATE TABLE position_entry (
  id bigserial NOT NULL,
  transaction_id bigint NOT NULL,
  long bigint NOT NULL,
  short bigint NOT NULL,
  series_id int NOT NULL,
  account_id int NOT NULL,
  date date NOT NULL,
  cause entry_cause NOT NULL,
  action_id int,
  exercise_id int,
  trade_id bigint,
  PRIMARY KEY (series_id, account_id, date, id)
);

-- The cash journal, stored like the position journal. A positive amount is received.
CREATE TABLE cash_entry (
  id bigserial NOT NULL,
  transaction_id bigint NOT NULL,
  series_id int NOT NULL,
  account_id int NOT NULL,
  date date NOT NULL,
  kind cash_kind NOT NULL,
  action_id int,
  exercise_id int,
  currency text NOT NULL,
  amount numeric NOT NULL,
  PRIMARY KEY (series_id, account_id, date, id)
);

-- The series and days, in pairs, to which one statement wrote entries. It spares the journals an index by transaction.
CREATE TABLE journal_footprint (
  transaction_id bigint NOT NULL,
  id bigserial NOT NULL,
  series_ids int[],
  dates date[],
  PRIMARY KEY (transaction_id, id)
);

-- A cache: the sum of a position's entries. The clearing house's is net, and kept in `long` with a sign.
-- Half of each page stays free, so an action can rewrite every row without touching an index.
CREATE TABLE position (
  account_id int NOT NULL,
  series_id int NOT NULL,
  long bigint NOT NULL,
  short bigint NOT NULL,
  -- The last to write to it.
  transaction_id bigint NOT NULL,
  -- The latest date among its entries.
  last_date date NOT NULL,
  PRIMARY KEY (account_id, series_id)
) WITH (fillfactor = 45);
CREATE INDEX ON position (series_id);

INSERT INTO account (id, code) VALUES (0, 'CCP');
INSERT INTO ledger_secret VALUES (1, gen_random_uuid()::text || gen_random_uuid()::text);

-- Transactions that committed after one with a higher id. A reader of the past needs only these.
CREATE INDEX journal_commit_overtaken_idx ON journal_commit (sequence, transaction_id) WHERE transaction_id < high_water;

-- The recording clock. The lock is held from the stamp to the end of the commit, so stamps are in commit order.
CREATE FUNCTION stamp_commit() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
  previous journal_commit;
BEGIN
  PERFORM pg_advisory_xact_lock(7001, 0);
  SELECT * INTO previous FROM journal_commit ORDER BY sequence DESC LIMIT 1;
  INSERT INTO journal_commit VALUES (
    coalesce(previous.sequence, 0) + 1,
    NEW.id,
    greatest(previous.high_water, NEW.id),
    greatest(previous.recorded_at, date_trunc('milliseconds', clock_timestamp())),
    CASE WHEN previous.version IS NULL OR current_setting('exdate.new_version', true) = 'on'
      THEN gen_random_uuid() ELSE previous.version END
  );
  RETURN NULL;
END $$;
CREATE CONSTRAINT TRIGGER stamp_commit AFTER INSERT ON journal_transaction
  DEFERRABLE INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION stamp_commit();

CREATE FUNCTION mark_new_version() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  PERFORM set_config('exdate.new_version', 'on', true);
  RETURN NULL;
END $$;
CREATE TRIGGER new_version AFTER INSERT ON account FOR EACH STATEMENT EXECUTE FUNCTION mark_new_version();
CREATE TRIGGER new_version AFTER INSERT ON isin_period FOR EACH STATEMENT EXECUTE FUNCTION mark_new_version();
CREATE TRIGGER new_version AFTER INSERT ON series_terms FOR EACH STATEMENT EXECUTE FUNCTION mark_new_version();
CREATE TRIGGER new_version AFTER INSERT ON adjustment_withdrawal FOR EACH STATEMENT EXECUTE FUNCTION mark_new_version();

CREATE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  RAISE EXCEPTION '% is append-only', TG_TABLE_NAME USING ERRCODE = 'restrict_violation';
END $$;
DO $$
DECLARE
  name text;
BEGIN
  FOREACH name IN ARRAY ARRAY[
    'journal_transaction', 'journal_commit', 'ledger_secret', 'member', 'account',
    'api_key', 'api_key_revocation', 'calendar_exception', 'instrument', 'corporate_action',
    'action_revision', 'adjustment', 'adjustment_withdrawal', 'action_event', 'isin_period',
    'contract', 'contract_terms', 'series', 'series_terms', 'series_adjustment',
    'series_valuation', 'settlement_price', 'dividend', 'margin_day', 'series_expiry',
    'trade', 'trade_cancellation', 'exercise', 'resting_order', 'order_cancellation',
    'position_entry', 'cash_entry', 'journal_footprint'
  ] LOOP
    EXECUTE format(
      'CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON %I FOR EACH STATEMENT EXECUTE FUNCTION refuse_change()',
      name
    );
  END LOOP;
END $$;

-- Every statement that writes to a journal must balance by itself. The same pass over its rows leaves its footprint.
CREATE FUNCTION check_longs_equal_shorts() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
  unbalanced boolean;
BEGIN
  WITH sums AS (
    SELECT transaction_id, series_id, date, sum(long - short) AS net FROM written GROUP BY 1, 2, 3
  ), noted AS (
    INSERT INTO journal_footprint (transaction_id, series_ids, dates)
    SELECT transaction_id, array_agg(series_id), array_agg(date) FROM sums GROUP BY 1
  )
  SELECT EXISTS (SELECT FROM sums WHERE net <> 0) INTO unbalanced;
  IF unbalanced THEN
    RAISE EXCEPTION 'longs must equal shorts in every series' USING ERRCODE = 'check_violation';
  END IF;
  RETURN NULL;
END $$;
CREATE TRIGGER balanced AFTER INSERT ON position_entry
  REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION check_longs_equal_shorts();

CREATE FUNCTION check_cash_sums_to_zero() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
  unbalanced boolean;
BEGIN
  WITH sums AS (
    SELECT transaction_id, series_id, date, currency, sum(amount) AS net FROM written GROUP BY 1, 2, 3, 4
  ), noted AS (
    INSERT INTO journal_footprint (transaction_id, series_ids, dates)
    SELECT transaction_id, array_agg(series_id), array_agg(date) FROM sums GROUP BY 1
  )
  SELECT EXISTS (SELECT FROM sums GROUP BY transaction_id, currency HAVING sum(net) <> 0) INTO unbalanced;
  IF unbalanced THEN
    RAISE EXCEPTION 'cash must sum to zero in every currency' USING ERRCODE = 'check_violation';
  END IF;
  RETURN NULL;
END $$;
CREATE TRIGGER balanced AFTER INSERT ON cash_entry
  REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION check_cash_sums_to_zero();

-- Checked at commit: a position may dip below zero until a late trade has been carried through an action.
CREATE FUNCTION check_not_negative() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  IF EXISTS (
    SELECT FROM position WHERE account_id = NEW.account_id AND series_id = NEW.series_id AND (long < 0 OR short < 0)
  ) THEN
    RAISE EXCEPTION 'a position cannot be negative' USING ERRCODE = 'check_violation';
  END IF;
  RETURN NULL;
END $$;
CREATE CONSTRAINT TRIGGER not_negative AFTER INSERT OR UPDATE ON position DEFERRABLE INITIALLY DEFERRED
  FOR EACH ROW WHEN ((NEW.long < 0 OR NEW.short < 0) AND NEW.account_id <> 0) EXECUTE FUNCTION check_not_negative();
