import { fileURLToPath } from 'node:url';
import type { Aspect, Transform } from '@faultline/platform/compiler';

function member(name: string, module: string, className: string): Aspect {
  const file = fileURLToPath(new URL(`../guest/kernel/${module}`, import.meta.url));
  return { name, fields: [], advice: {}, member: () => ({ file, className }) };
}

/** Gives each thread room for what is noted about its hypercall, where one store reaches it. */
export function threadMembers(log: boolean): Omit<Transform, 'owner'> {
  const members = [
    member('hypercallMark', 'preserve/hypercall-mark.ts', 'HypercallMark'),
    ...(log ? [member('callRecord', 'log/record.ts', 'CallRecord')] : []),
  ];
  return {
    inputs: {},
    weave: ({ name, owner, isStatic }) => (name === 'Thread' && owner === 'platform' && !isStatic ? members : []),
  };
}
