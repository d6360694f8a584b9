import { groupBy } from '../domain/collections.js';
import { checkEach, refuse } from '../domain/refusal.js';
import { type ActionDetails, methodOf, nameType } from './action.js';
import { basisOf } from './arithmetic.js';
import type { Book } from './book.js';
import { type Override, ruleOverrides } from './overrides.js';
import { planContract } from './plan-contract.js';
import { planSeries } from './plan-series.js';
import { planWarnings } from './plan-warnings.js';
import type { Plan } from './plan.js';
import { figuresBySeries, seriesSelector } from './select-series.js';
import { adjusterOf } from './subject.js';

/** The planner. Pure: the same notice and the same book give the same plan. */
export function planAction(action: ActionDetails, book: Book): Plan {
  const basis = basisOf(action);
  const method = methodOf(action);
  const isinChanges = action.newIsin !== undefined && action.newIsin !== book.isin;
  if ((method === 'PACKAGE' || action.type === 'SHARE_OFFER') && book.otherInstrumentId === null) {
    const message = `This ${nameType(action.type)} needs terms that give the other company's ISIN.`;
    refuse('INVALID', message, ['input', 'terms']);
  }
  checkAgainstBook(action, book);

  const select = seriesSelector(book.series, action.contracts);
  const figures = figuresBySeries(action.seriesOverrides ?? [], select, ['input', 'seriesOverrides']);
  const adjust = adjusterOf(basis, book);
  const seriesOf = groupBy(book.series, (series) => series.contractId);
  const planned = checkEach(book.contracts, (contract) => {
    const instruction = action.contracts?.find(({ code }) => code === contract.code);
    const own = seriesOf.get(contract.id) ?? [];
    const contractHeld = own.some(({ id }) => book.held.has(id));
    const plans = checkEach(own, (series) => {
      const given = figures.get(series.id) ?? {};
      return planSeries({
        basis,
        book,
        adjust,
        isinChanges,
        contract,
        instruction,
        contractHeld,
        series,
        figures: given,
      });
    });
    return { plans, changes: planContract(basis, book, contract, instruction, plans) };
  });

  const series = planned.flatMap(({ plans }) => plans).sort((a, b) => a.seriesId - b.seriesId);
  return {
    method,
    derivation: basis.derivation,
    lastCumDate: book.lastCumDate,
    isinBefore: book.isin,
    overrides: [...ruleOverrides(action), ...noticeOverrides(action)],
    warnings: planWarnings(action, book, basis, series),
    contracts: planned.flatMap(({ changes }) => changes),
    series,
  };
}

/** A mistyped code must not let a contract slip through without its O-class. */
function checkAgainstBook(action: ActionDetails, book: Book): void {
  checkEach(action.contracts ?? [], (instruction, index) => {
    const { code, successorCode, leaveExpiriesAlone = [] } = instruction;
    const contract = book.contracts.find((candidate) => candidate.code === code);
    const at = (name: string): (string | number)[] => ['input', 'contracts', index, name];
    if (!contract && Object.keys(instruction).length > 1) {
      const message = `${code} is not a contract on ${book.isin} at ${action.venue} on ${book.lastCumDate}.`;
      refuse('NOT_FOUND', `${message} Correct the code, or take its instruction out.`, at('code'));
    }
    if (successorCode && contract?.kind === 'OPTION') {
      refuse('INVALID', `${code} is an option, which takes adjustedCode and not successorCode.`, at('successorCode'));
    }
    for (const expiry of leaveExpiriesAlone) {
      if (!book.series.some((series) => series.code === code && series.expiry === expiry)) {
        refuse('NOT_FOUND', `${code} has no series that expires on ${expiry}.`, at('leaveExpiriesAlone'));
      }
    }
  });
}

function noticeOverrides({ lastCumDate, contracts = [] }: ActionDetails): Override[] {
  const stated: [string, unknown][] = [['lastCumDate', lastCumDate]];
  for (const instruction of contracts) {
    for (const key of ['adjustedLotSize', 'oddLot', 'leaveAlone', 'leaveExpiriesAlone'] as const) {
      stated.push([`${instruction.code}.${key}`, instruction[key]]);
    }
  }
  return stated.filter(([, value]) => value).map(([name, value]) => ({ name, value: String(value), instead: null }));
}
