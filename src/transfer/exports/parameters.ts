import { refuse } from '../../domain/refusal.js';
import { quote } from '../../domain/text.js';

/** A request's parameters as text. One that is mistyped or blank is refused: ignoring it would widen the answer. */
export function readParameters<Name extends string>(
  given: Readonly<Record<string, unknown>>,
  names: readonly Name[],
  what: string,
): Partial<Record<Name, string>> {
  const parameters: Partial<Record<string, string>> = {};
  for (const [name, value] of Object.entries(given)) {
    if (!names.includes(name as Name)) {
      refuse('INVALID', `${what} does not take ${quote(name)}. It takes ${names.join(', ')}.`, [name]);
    }
    if (typeof value !== 'string' || value.trim() === '' || /\p{Cc}/u.test(value)) {
      refuse('INVALID', `Give ${name} once, as one line that is not empty.`, [name]);
    }
    parameters[name] = value.trim();
  }
  return parameters;
}
