import { DEFAULT_MAX_UNPACKED_BYTES } from '../files/tables/xlsx-archive.js';
import { DOCUMENT_LIMITS, type DocumentLimits } from '../graphql/common/limit-values.js';
import { DEFAULT_MAX_UPLOAD_BYTES, type UploadLimits } from './upload.js';

export interface ServerLimits extends DocumentLimits, Required<UploadLimits> {
  maxBodyBytes: number;
  /** Requests a second for each caller. 0 for no limit. */
  rateLimit: number;
}

export const SERVER_LIMITS: ServerLimits = {
  ...DOCUMENT_LIMITS,
  // A trade takes about 300 bytes of JSON, so this is twice what 50,000 need.
  maxBodyBytes: 32 * 2 ** 20,
  maxUploadBytes: DEFAULT_MAX_UPLOAD_BYTES,
  maxUnpackedBytes: DEFAULT_MAX_UNPACKED_BYTES,
  // Any role may reconcile, and the rows are held in memory.
  maxReconcileRows: 250_000,
  rateLimit: 10_000,
};
