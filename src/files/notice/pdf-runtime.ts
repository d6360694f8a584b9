import type * as Unpdf from 'unpdf';

type Test = (value: unknown) => boolean;

function supply(target: object, members: Record<string, unknown>): void {
  for (const [name, value] of Object.entries(members)) {
    if (!(name in target)) Object.defineProperty(target, name, { value, writable: true, configurable: true });
  }
}

/** PDF.js is large, so it is loaded on demand. It needs a few built-ins that Node 22 has and Node 20 lacks. */
export function loadPdfLibrary(): Promise<typeof Unpdf> {
  const prototype = Object.getPrototypeOf(Object.getPrototypeOf([].values())) as object;
  supply(globalThis, { Iterator: Object.assign(function Iterator() {}, { prototype }) });
  supply(prototype, {
    filter(this: Iterable<unknown>, test: Test) {
      return [...this].filter(test).values();
    },
    find(this: Iterable<unknown>, test: Test) {
      return [...this].find(test);
    },
    some(this: Iterable<unknown>, test: Test) {
      return [...this].some(test);
    },
    toArray(this: Iterable<unknown>) {
      return [...this];
    },
  });
  supply(ArrayBuffer.prototype, {
    transferToFixedLength(this: ArrayBuffer, length: number = this.byteLength) {
      const copy = new Uint8Array(length);
      copy.set(new Uint8Array(this, 0, Math.min(length, this.byteLength)));
      return copy.buffer;
    },
  });
  return import('unpdf');
}
