// What an import answers, as the server writes it and its clients read it.

export interface Progress {
  phase: 'reading' | 'booking';
  rows: number;
  total?: number;
}

export interface ImportResult {
  kind: string;
  dryRun: boolean;
  rows: number;
  /** How many records were new, or in a dry run would be. */
  booked: number;
  /** What `booked` counts. */
  unit: string;
  warnings: string[];
  /** From a dry run. It covers the file, the options and all that they book. */
  planHash?: string;
  /** In a dry run: to book it needs a second person's approval. */
  approvalRequired?: boolean;
  /** With `restate`, or for whoever is to approve it: how many of each the file changes, later days included. */
  differences?: { positions: number; cash: number; deliveries: number };
}
