import { listInstalled, type Catalogue, type Environment, type OptionSpecs } from '@faultline/platform/system';
import { withRunnerFolder } from '../installation.js';

export interface PluginListing {
  readonly name: string;
  readonly packageName?: string;
  readonly version: string;
  readonly description: string;
  readonly options: OptionSpecs;
  readonly experiments: readonly { readonly name: string; readonly title: string }[];
  readonly commands: readonly { readonly name: string; readonly description: string }[];
}

export interface Listing extends Omit<Catalogue, 'plugins'> {
  readonly plugins: readonly PluginListing[];
}

/** `faultline list`. */
export async function list(environment: Environment = {}): Promise<Listing> {
  const { plugins, scenarios, problems } = await listInstalled(withRunnerFolder(environment));
  return {
    plugins: plugins.map(({ plugin, packageName, version }) => ({
      name: plugin.name,
      packageName,
      version,
      description: plugin.description ?? '',
      options: plugin.options ?? {},
      experiments: (plugin.experiments ?? []).map(({ name, title }) => ({ name, title })),
      commands: (plugin.commands ?? []).map(({ name, description }) => ({ name, description })),
    })),
    scenarios,
    problems,
  };
}
