/** "STOCK_SPLIT" as "stock split", and "ISIN_CHANGE" as "ISIN change". */
export function words(constant: string): string {
  return constant
    .toLowerCase()
    .replaceAll('_', ' ')
    .replace('spin off', 'spin-off')
    .replace(/\bisin\b/, 'ISIN');
}

export function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** Short words in a venue's name are initials. */
export function venueName(venue: string): string {
  return venue
    .split('_')
    .map((word) => (word.length <= 3 ? word : capitalised(word.toLowerCase())))
    .join(' ');
}

export function counted(count: number, one: string, many = `${one}s`): string {
  return `${count} ${count === 1 ? one : many}`;
}

/** "2030-01-31 17:30:00 UTC" */
export function instantText(instant: string): string {
  return `${instant.slice(0, 10)} ${instant.slice(11, 19)} UTC`;
}

/** Pads figures with zeros to the longest of a column, so that their points line up. Never rounds. */
export function padderFor(
  column: readonly (string | null | undefined)[],
  least = 0,
): (figure?: string | null) => string {
  const places = column.reduce((most, figure) => Math.max(most, figure?.split('.')[1]?.length ?? 0), least);
  return (figure) => {
    if (figure == null) return '';
    const [whole, fraction = ''] = figure.split('.');
    return places === 0 ? figure : `${whole}.${fraction.padEnd(places, '0')}`;
  };
}

/** With the cash that a contract delivers, where there is any. */
export function nameLot({ lotSize, deliverableCash }: { lotSize: string; deliverableCash: string }): string {
  return deliverableCash === '0' ? lotSize : `${lotSize} with ${deliverableCash} in cash`;
}
