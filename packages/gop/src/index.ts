import { InputError } from '@faultline/platform/support';
import { definePlugin, type PluginCommand } from '@faultline/platform/system';
import { EXPERIMENTS } from './experiments/index.js';
import { OPTIONS, type Options } from './options.js';
import { mechanism } from './plugin.js';

export type { GopMetrics } from './plugin.js';

const tuneCommand: PluginCommand = {
  name: 'tune',
  description: "Measure each class's cost, and print the options that protect the cheap ones",
  arguments: ['<target>'],
  options: {
    classes: { ...OPTIONS.classes, description: 'The classes to consider' },
    code: OPTIONS.code,
    differential: OPTIONS.differential,
    percent: { description: 'The overhead in cycles that one class must stay under', default: '1' },
  },
  async run([target], { percent, ...settings }, laboratory) {
    const limit = Number(String(percent).replace(/%$/, '')) / 100;
    if (!(limit > 0)) throw new InputError(`--percent takes a number above 0, not "${percent}"`);
    return (await import('./tuning.js')).tune(laboratory, target, settings as Partial<Options>, limit);
  },
};

export default definePlugin({ ...mechanism, experiments: EXPERIMENTS, commands: [tuneCommand] });
