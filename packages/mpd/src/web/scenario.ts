// The component-based web server, after figure 5.4 of the thesis.

import type { DomainDefinition, ScenarioDefinition, Settings } from '@faultline/platform/system';
import type { ComponentSettings } from '../options.js';

const LOCK = ['lock.contend', 'lock.release'];

function all(server: string, ...functions: string[]): string[] {
  return functions.map((name) => `${server}.${name}`);
}

function component(name: string, mpd: ComponentSettings, more: Partial<DomainDefinition> = {}): DomainDefinition {
  return { name, program: `mpd/web-${name}`, application: 'web', awaited: false, settings: { mpd }, ...more };
}

function cgiService(letter: string, eventGroup: number): DomainDefinition[] {
  const provides = { submit: 'in', take: 'out', reply: 'in', collect: 'out' } as const;
  const uses = [...LOCK, ...all('events', 'trigger', 'wait')];
  return [
    component(`async-${letter}`, { provides, uses }, { program: 'mpd/web-async', args: [eventGroup] }),
    component(`cgi-${letter}`, { uses: all(`async-${letter}`, 'take', 'reply') }),
  ];
}

const COMPONENTS = [
  component('scheduler', { provides: { block: 'none', wake: 'none' } }),
  component('timer', { provides: { block: 'none' }, uses: ['scheduler.block'] }),
  component('lock', { provides: { contend: 'none', release: 'none' }, uses: ['timer.block', 'scheduler.wake'] }),
  component('events', { provides: { trigger: 'none', wait: 'none' }, uses: ['timer.block', 'scheduler.wake'] }),
  component('vnic', { provides: { receive: 'out', transmit: 'in' }, uses: LOCK }, { devices: ['net'] }),
  component('ip', { provides: { receive: 'out', transmit: 'in' }, uses: all('vnic', 'receive', 'transmit') }),
  component('ports', { provides: { reserve: 'none', release: 'none' } }),
  component('tcp', {
    provides: { accept: 'none', read: 'out', write: 'in', close: 'none' },
    uses: [...LOCK, ...all('ip', 'receive', 'transmit'), ...all('ports', 'reserve', 'release'), 'events.trigger'],
  }),
  component('fd', {
    provides: { accept: 'none', read: 'out', write: 'in', close: 'none', wait: 'none' },
    uses: [
      ...all('tcp', 'accept', 'read', 'write', 'close'),
      ...all('http', 'open', 'read', 'write', 'close'),
      'events.wait',
    ],
  }),
  component(
    'connections',
    { uses: [...all('fd', 'accept', 'read', 'write', 'close', 'wait'), 'printer.print'] },
    { awaited: true },
  ),
  component('http', {
    provides: { open: 'none', read: 'out', write: 'in', close: 'none' },
    uses: all('content', 'request', 'retrieve'),
  }),
  component('content', {
    provides: { request: 'in', retrieve: 'out' },
    uses: [
      ...all('files', 'find', 'read'),
      ...all('async-a', 'submit', 'collect'),
      ...all('async-b', 'submit', 'collect'),
    ],
  }),
  component('files', { provides: { find: 'in', read: 'out' } }),
  ...cgiService('a', 1),
  ...cgiService('b', 2),
  component('printer', { provides: { print: 'in' }, security: true }),
];

export const WEB_COMPONENTS: readonly string[] = COMPONENTS.map(({ name }) => name);

/** `mpd/web`, with other options for its peer. */
export function webScenario(peerOptions: Settings = {}): ScenarioDefinition {
  return {
    version: 1,
    description: 'A web server of 18 components, under five workloads in turn',
    machine: { harts: 1 },
    instances: [{ name: 'main', kernelPool: '1M' }],
    plugins: ['mpd'],
    requires: ['mpd'],
    devices: [{ name: 'net', type: 'network', peer: 'mpd/web', options: peerOptions, domain: 'connections' }],
    domains: COMPONENTS,
  };
}
