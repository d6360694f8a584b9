import type { Progress } from '../../src/report/import-result.js';
import { ApiError, call, throwErrors } from '../api/client.js';
import { currentToken } from '../api/session.js';
import { address } from '../ui/address.js';

export type Parameters = Record<string, string | undefined>;

export interface Problem {
  message: string;
  extensions?: { code?: string; row?: number; column?: string; value?: string };
}

/** What the route made of the file, or why it refused it. */
export type Answer<Result> = { result: Result; errors?: undefined } | { result?: undefined; errors: Problem[] };

async function* linesOf(body: NonNullable<Response['body']>): AsyncGenerator<unknown> {
  const reader = body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = '';
  for (let read = await reader.read(); !read.done; read = await reader.read()) {
    const lines = (rest + read.value).split('\n');
    rest = lines.pop() ?? '';
    for (const line of lines) yield JSON.parse(line);
  }
}

async function readAnswer<Result>(
  response: Response,
  onProgress: (progress: Progress) => void,
): Promise<Answer<Result> | undefined> {
  if (!response.body || !response.headers.get('content-type')?.includes('ndjson')) {
    const body: unknown = await response.json();
    return response.ok ? { result: body as Result } : (body as Answer<Result>);
  }
  for await (const line of linesOf(response.body)) {
    const { progress } = line as { progress?: Progress };
    if (!progress) return line as Answer<Result>;
    onProgress(progress);
  }
  return undefined;
}

export async function upload<Result>(
  path: string,
  parameters: Parameters,
  file: File,
  onProgress: (progress: Progress) => void = () => undefined,
): Promise<Answer<Result>> {
  // A browser will not read a file that was saved again after it was chosen, and would blame the network.
  await file
    .slice(0, 1)
    .arrayBuffer()
    .catch(() => {
      throw new ApiError('INVALID', `${file.name} has been changed or moved since you chose it. Choose it again.`);
    });
  const token = currentToken();
  const headers = { 'content-type': 'application/octet-stream', accept: 'application/x-ndjson' };
  const response = await call(address(path, parameters), { method: 'POST', headers, body: file }, token);
  const answer = await readAnswer<Result>(response, onProgress).catch(() => undefined);
  if (!answer?.result && !answer?.errors?.length) throw new ApiError('OFFLINE', 'The answer broke off. Try again.');
  if (response.status === 401) throwErrors(answer, token);
  return answer;
}
