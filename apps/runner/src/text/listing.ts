import type { OptionSpec } from '@faultline/platform/system';
import type { Listing, PluginListing } from '../library/list.js';
import { printable } from './format.js';
import { heading, paragraphs, renderTable } from './table.js';

const INDENT = '  ';

function describeOption(spec: OptionSpec): string {
  if ('choices' in spec && spec.choices) return `${spec.description} (${spec.choices.join(', ')})`;
  return 'min' in spec && spec.max !== undefined
    ? `${spec.description} (${spec.min} to ${spec.max})`
    : spec.description;
}

function entries(title: string, rows: readonly (readonly [string, string])[]): string {
  const table = renderTable({ rows: rows.map(([name, text]) => [INDENT + name, text]), align: ['left', 'left'] });
  return rows.length > 0 ? `${title}\n${table}` : title;
}

function formatPlugin({ name, version, description, options, experiments, commands }: PluginListing): string {
  const title = heading(`${name} ${version}`) + (description && `: ${printable(description)}`);
  return entries(title, [
    ...Object.entries(options).map(([key, spec]) => [`${name}.${key}=${spec.default}`, describeOption(spec)] as const),
    ...commands.map((command) => [`faultline ${name} ${command.name}`, command.description] as const),
    ...(experiments.length > 0
      ? [[`faultline reproduce ${name}`, experiments.map((each) => each.name).join(', ')] as const]
      : []),
  ]);
}

export function formatListing({ plugins, scenarios }: Listing): string {
  return paragraphs(
    plugins.length === 0 && 'No plugins are installed.',
    ...plugins.map(formatPlugin),
    entries(
      heading('Scenarios'),
      scenarios.map(({ name, description }) => [name, description] as const),
    ),
  );
}
