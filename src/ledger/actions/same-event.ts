import { addDays, type BusinessDate } from '../../domain/business-date.js';

interface Effective {
  effectiveDate: BusinessDate;
}

export function isWithin(days: number, one: Effective, other: Effective): boolean {
  return (
    one.effectiveDate <= addDays(other.effectiveDate, days) && other.effectiveDate <= addDays(one.effectiveDate, days)
  );
}

/** Two venues' notices that are further apart are taken for two events. */
export const SAME_EVENT_DAYS = 7;
