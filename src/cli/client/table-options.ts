import { type Command, Option } from 'commander';
import { DATE_ORDERS, DECIMAL_MARKS, DELIMITERS } from '../../files/tables/options.js';

export type TableFlags = Partial<
  Record<'decimal' | 'dateOrder' | 'delimiter' | 'encoding' | 'sheet' | 'ignoreColumns', string>
>;

/** The flags that settle what a table leaves open. */
export function addTableOptions(command: Command): Command {
  return command
    .addOption(new Option('--decimal <mark>', 'the decimal mark, which settles 1,250').choices(DECIMAL_MARKS))
    .addOption(new Option('--date-order <order>', 'settles 01/02/2019').choices(DATE_ORDERS))
    .addOption(new Option('--delimiter <name>', "default: the header's").choices(Object.keys(DELIMITERS)))
    .option('--encoding <name>', 'default: UTF-8, UTF-16 or Windows-1252, as the bytes show')
    .option('--sheet <name>', 'the sheet of a workbook, by name or number')
    .option('--ignore-columns <headings>', 'columns to pass over, separated by commas');
}

/** Those flags as a query string's parameters. */
export function tableQuery({ decimal, dateOrder, delimiter, encoding, sheet, ignoreColumns }: TableFlags): TableFlags {
  return { decimal, dateOrder, delimiter, encoding, sheet, ignoreColumns };
}
