import { definePlugin } from '@faultline/platform/system';

export default definePlugin({
  name: 'my-plugin',
  description: 'Counts the hypercalls of each domain',
  options: {
    countOutput: { default: true, description: 'whether the calls that print a line count too' },
  },
  guest: { kernel: 'guest/kernel.ts' },
  measurements: ['hypercalls'],
  metrics: ({ events }) => ({
    hypercalls: events
      .filter(({ plugin, name }) => plugin === 'my-plugin' && name === 'hypercalls')
      .reduce((total, { detail }) => total + detail, 0),
  }),
});
