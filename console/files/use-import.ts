import { useState } from 'react';
import type { ImportResult, Progress } from '../../src/report/import-result.js';
import { ApiError, request } from '../api/client.js';
import { APPROVE } from '../change/change-dialog.js';
import { useWrite } from '../change/use-write.js';
import type { Submission } from './file-form.js';
import { type Answer, type Parameters, type Problem, upload } from './upload.js';

interface Shown {
  submission: Submission;
  result?: ImportResult;
  errors?: Problem[];
  approved?: boolean;
}

export interface Importing extends Partial<Shown> {
  busy: boolean;
  error: Error | null;
  progress?: Progress;
  check: (submission: Submission) => void;
  book: () => void;
  approve: () => void;
  forget: () => void;
}

const STALE = { message: 'Nothing was booked. Check the new dry run below.', extensions: { code: 'STALE_PLAN' } };
const UNSURE = 'The connection was lost, so all of the file was booked or none. Check it again: it books only once.';

/** A dry run, and then the booking of exactly that result. */
export function useImport(kind: string): Importing {
  const { run, busy, error } = useWrite();
  const [shown, setShown] = useState<Shown>();
  const [progress, setProgress] = useState<Progress>();
  const send = ({ file, parameters }: Submission, step: Parameters): Promise<Answer<ImportResult>> => {
    setProgress(undefined);
    return upload(`/import/${kind}`, { ...parameters, ...step }, file, setProgress);
  };
  const check = async (submission: Submission, earlier: Problem[] = []): Promise<void> => {
    setShown(undefined);
    const { result, errors = [] } = await send(submission, { dryRun: 'true' });
    setShown({ submission, result, errors: [...earlier, ...errors] });
  };
  const book = async (planned: Shown, planHash: string): Promise<void> => {
    const { submission } = planned;
    const { result, errors } = await send(submission, { planHash }).catch((failure: unknown) => {
      throw failure instanceof ApiError && failure.code === 'OFFLINE' ? new ApiError('OFFLINE', UNSURE) : failure;
    });
    if (result) setShown({ submission, result });
    else if (errors[0]?.extensions?.code === 'STALE_PLAN') await check(submission, [STALE]);
    else setShown({ ...planned, errors });
  };
  const approve = async (planned: Shown, planHash: string): Promise<void> => {
    setProgress(undefined);
    const { userErrors } = (await request(APPROVE, { planHash })).changeApprove;
    const errors = userErrors.map(({ code, message }) => ({ message, extensions: { code } }));
    setShown({ ...planned, errors, approved: errors.length === 0 });
  };
  const onPlan = (step: typeof book) => (): void => {
    const planHash = shown?.result?.planHash;
    if (planHash) run(() => step(shown, planHash));
  };
  return {
    ...shown,
    busy,
    error,
    progress,
    check: (submission) => run(() => check(submission)),
    book: onPlan(book),
    approve: onPlan(approve),
    forget: () => setShown(undefined),
  };
}
