// The commands that docs/operations.md gives.

export const EMBEDDED = {
  backUp: 'test ! -e .exdate/postgres/postmaster.pid && (umask 077 && tar -czf exdate-backup.tar.gz -C .exdate .)',
  restore: 'mkdir -m 700 restored && tar -xzf exdate-backup.tar.gz -C restored',
};

export const EXTERNAL = {
  backUp: '(umask 077 && pg_dump --format=custom --file=exdate.dump "$DATABASE_URL")',
  restore: 'pg_restore --single-transaction --no-owner --no-privileges --dbname="$RESTORED_URL" exdate.dump',
  analyse: 'psql --command=ANALYZE "$RESTORED_URL"',
};
