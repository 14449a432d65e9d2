import type { Experiment } from '@faultline/platform/faults';
import { hex32 } from '@faultline/platform/support';
import { stringify } from 'csv-stringify/sync';
import type { StoredCampaign } from '../store/stored-campaign.js';

/** Without it, Excel reads a CSV file in the local code page. */
const BYTE_ORDER_MARK = '\uFEFF';
/** What a spreadsheet would evaluate, also after blanks, which some skip. */
const FORMULA = /^[\s\p{Cc}]*[=+\-@＝＋－＠]|^[\t\r']/u;
/** What it would turn into a number, date or truth value: a digest such as `00012e45`, for one. */
const CONVERTIBLE = /^\s*(?:[\d\s.,:/%$()+-]*\d(?:e[+-]?\d+)?[\s%).]*|true|false)\s*$/i;
/** Longer text is no number, and is not worth matching. */
const LONGEST_NUMBER = 400;

type Field = string | number | null | undefined;

/** A leading apostrophe marks text in a spreadsheet. Text that has one gets another, so dropping it is always right. */
export function spreadsheetText(text: string): string {
  return FORMULA.test(text) || (text.length < LONGEST_NUMBER && CONVERTIBLE.test(text)) ? `'${text}` : text;
}

const address = (value?: number): Field => (value === undefined ? undefined : hex32(value));

const COLUMNS: Readonly<Record<string, (experiment: Experiment, campaign: StoredCampaign) => Field>> = {
  id: (row) => row.id,
  fault: (row) => row.fault,
  weight: (row) => row.weight,
  outcome: (row) => row.outcome,
  exitCode: (row) => row.exitCode,
  console: (row) => row.console,
  campaign: (_, { record }) => record.id,
  label: (_, { record }) => record.label,
  survived: (row) => Number(row.survived),
  detected: (row) => Number(row.detected),
  executed: (row) => Number(row.executed),
  reason: (row) => row.reason,
  cycles: (row) => row.cycles,
  lost: (row) => row.lost.join(' '),
  cycle: ({ site }) => site?.cycle,
  hart: ({ site }) => site?.hart,
  pc: ({ site }) => address(site?.pc),
  register: ({ site }) => site?.register,
  address: ({ site }) => address(site?.address),
  function: ({ site }) => site?.function,
  data: ({ site }) => site?.data,
  line: ({ site }) => site?.line,
};

/** RFC 4180, a batch at a time. */
export function* csvChunks(campaigns: readonly StoredCampaign[]): Generator<string, void> {
  // Text is always quoted, for spreadsheets that also split at semicolons or tabs.
  const options = { record_delimiter: '\r\n', quoted_string: true, cast: { string: spreadsheetText } };
  const readers = Object.values(COLUMNS);
  yield `${BYTE_ORDER_MARK}${Object.keys(COLUMNS).join(',')}\r\n`;
  for (const campaign of campaigns) {
    for (const rows of campaign.batches()) {
      yield stringify(
        rows.map((row) => readers.map((read) => read(row, campaign))),
        options,
      );
    }
  }
}

export function* jsonlChunks(campaigns: readonly StoredCampaign[]): Generator<string, void> {
  for (const campaign of campaigns) {
    for (const rows of campaign.batches()) {
      yield rows.map((row) => `${JSON.stringify({ ...row, campaign: campaign.record.id })}\n`).join('');
    }
  }
}
