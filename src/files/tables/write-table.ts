import type { OutputTable } from './write-columns.js';
import { writeCsv } from './write-csv.js';
import { writeJson } from './write-json.js';
import { writeXlsx } from './write-xlsx.js';

export interface TableWriter {
  mediaType: string;
  write(table: OutputTable): AsyncIterable<string | Buffer>;
}

/** By file extension. */
export const TABLE_WRITERS = {
  csv: { mediaType: 'text/csv; charset=utf-8', write: writeCsv },
  xlsx: { mediaType: 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet', write: writeXlsx },
  json: { mediaType: 'application/json; charset=utf-8', write: writeJson },
} as const satisfies Record<string, TableWriter>;
