// The only code that runs in the browser. Its functions are copied into the page as text, so they may refer to one
// another and to nothing else.
import type { ReplayCommand } from '../text/commands.js';
import type { Entry } from './digest/selection.js';

export type TableData = readonly {
  readonly label: string;
  readonly replay: ReplayCommand;
  readonly entries: readonly Entry[];
}[];

interface Row {
  readonly id: number;
  readonly campaign: number;
  readonly configuration: string;
  readonly outcome: string;
  readonly fault: string;
  readonly cycle: number | null;
  readonly place: string;
  readonly detail: string;
  readonly command: string;
}

type Key = Exclude<keyof Row, 'campaign' | 'command'>;

function rowsOf(data: TableData): Row[] {
  const quoted = (word: string): string =>
    /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
  return data.flatMap(({ label, replay, entries }, campaign) =>
    entries.map(([id, outcome, fault, cycle, place, detail]) => {
      const command = `${replay.start} ${replay.endsWith === 'id' ? id : quoted(fault)}`;
      return { id, campaign, configuration: label, outcome, fault, cycle, place, detail, command };
    }),
  );
}

function append<Name extends keyof HTMLElementTagNameMap>(
  parent: Element,
  name: Name,
  text = '',
  className = '',
): HTMLElementTagNameMap[Name] {
  return parent.appendChild(Object.assign(document.createElement(name), { textContent: text, className }));
}

function appendRow(body: Element, row: Row, keys: readonly Key[]): void {
  const facts = append(body, 'tr', '', 'facts');
  for (const key of keys) {
    const value = row[key];
    const cell = append(facts, 'td', '', typeof value === 'number' ? 'number' : key);
    if (key === 'outcome') append(cell, 'i').style.background = `var(--${row.outcome})`;
    if (key === 'fault') {
      const code = append(cell, 'code');
      for (const part of row.fault.split(/(?<=[,;])/)) code.append(part, document.createElement('wbr'));
    } else if (value !== null && value !== '')
      cell.append(key === 'cycle' ? value.toLocaleString('en') : String(value));
  }
  const cell = append(append(body, 'tr', '', 'command'), 'td');
  cell.colSpan = keys.length;
  const button = append(cell, 'button', 'Copy');
  const code = append(cell, 'code', row.command);
  button.onclick = async (): Promise<void> => {
    try {
      await navigator.clipboard.writeText(row.command);
      button.textContent = 'Copied';
    } catch {
      // Without leave to use the clipboard, selecting the command is the next best.
      getSelection()?.selectAllChildren(code);
    }
  };
}

function startTable(): void {
  const PAGE = 25;
  const find = <T extends HTMLElement>(selector: string): T => document.querySelector(selector) as T;
  const data = JSON.parse(find('#data').textContent) as TableData;
  const rows = rowsOf(data);
  const keys: Key[] = [
    'id',
    ...(data.length > 1 ? ['configuration' as const] : []),
    'outcome',
    'fault',
    'cycle',
    'place',
    'detail',
  ];
  const choice = (id: string): string => document.querySelector<HTMLInputElement>(id)?.value ?? '';
  let shown = rows;
  let first = 0;

  const draw = (): void => {
    const body = find('#experiments tbody');
    body.replaceChildren();
    for (const row of shown.slice(first, first + PAGE)) appendRow(body, row, keys);
    const last = Math.min(first + PAGE, shown.length);
    find('#count').textContent = shown.length > 0 ? `${first + 1} to ${last} of ${shown.length}` : 'Nothing matches.';
    find<HTMLButtonElement>('#previous').disabled = first === 0;
    find<HTMLButtonElement>('#next').disabled = last === shown.length;
  };
  const filter = (): void => {
    const words = choice('#search').toLowerCase().split(/\s+/).filter(Boolean);
    const [outcome, campaign] = [choice('#outcome'), choice('#campaign')];
    const matches = (row: Row): boolean =>
      words.every((word) =>
        keys.some((key) =>
          String(row[key] ?? '')
            .toLowerCase()
            .includes(word),
        ),
      );
    shown = rows.filter(
      (row) =>
        (!outcome || row.outcome === outcome) && (!campaign || row.campaign === Number(campaign)) && matches(row),
    );
    first = 0;
    draw();
  };
  const { compare } = new Intl.Collator('en', { numeric: true });
  const headers = keys.map((key) => {
    const header = append(find('#experiments thead tr'), 'th', '', key === 'id' || key === 'cycle' ? 'number' : '');
    append(header, 'button', key).onclick = (): void => {
      const sign = header.ariaSort === 'ascending' ? -1 : 1;
      for (const other of headers) other.ariaSort = null;
      header.ariaSort = sign > 0 ? 'ascending' : 'descending';
      rows.sort((a, b) => sign * compare(String(a[key] ?? ''), String(b[key] ?? '')));
      filter();
    };
    return header;
  });
  headers[0].ariaSort = 'ascending';
  find('#experiments').addEventListener('input', filter);
  for (const [id, step] of [
    ['#previous', -PAGE],
    ['#next', PAGE],
  ] as const) {
    find(id).onclick = (): void => {
      first += step;
      draw();
    };
  }
  filter();
}

export const TABLE_SCRIPT = `${[rowsOf, append, appendRow, startTable].join('\n')}\n${startTable.name}();`;
