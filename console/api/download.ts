import { ApiError, call, offline, throwErrors } from './client.js';

/** Saves a route's file. A link would not do, as the token goes in a header. */
export async function download(path: string): Promise<void> {
  const response = await call(path);
  if (!response.ok) {
    throwErrors((await response.json().catch(() => ({}))) as object);
    throw offline();
  }
  const file = await response.blob().catch(() => {
    throw new ApiError('OFFLINE', 'The download broke off, so nothing was saved. Try again.');
  });
  saveFile(file, /filename="(.+)"/.exec(response.headers.get('content-disposition') ?? '')?.[1] ?? '');
}

export function saveFile(file: Blob, name: string): void {
  const link = Object.assign(document.createElement('a'), { href: URL.createObjectURL(file), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
