import { InputError, isInputError } from '../../support/index.js';
import type { PluginUse, SystemImage } from '../api/image.js';
import type { Plugin, PluginContext } from '../api/plugin.js';
import type { Scenario } from '../scenario/scenario.js';

/** A plugin as part of one system. */
export interface ActivePlugin {
  readonly plugin: Plugin;
  readonly context: PluginContext;
}

/** The same while an image is built, when its files are needed too. */
export interface BuildingPlugin extends ActivePlugin {
  readonly root: string;
}

export function contextOf({ id, options, settings, servicesOnly }: PluginUse, scenario: Scenario): PluginContext {
  return { id, options, settings, servicesOnly, scenario };
}

/** Calls into a plugin, so that whatever it throws names the plugin and the member. */
export function callPlugin<Result>({ name }: Plugin, member: keyof Plugin, call: () => Result): Result {
  try {
    return call();
  } catch (error) {
    if (isInputError(error)) throw new InputError(`${name}: ${error.message}`, { cause: error });
    throw new Error(`the plugin ${name} failed in its "${member}": ${String(error)}`, { cause: error });
  }
}

/** `plugins` are those of the image, in its order. */
export function activePlugins(image: SystemImage, plugins: readonly Plugin[]): ActivePlugin[] {
  return plugins.map((plugin, index) => ({ plugin, context: contextOf(image.plugins[index], image.scenario) }));
}
