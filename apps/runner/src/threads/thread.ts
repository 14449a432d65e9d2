// The entry point of a worker thread. It keeps the machine and checkpoints of the campaign that it last worked on.
import { deserialize } from 'node:v8';
import { Injector, type CampaignPlan } from '@faultline/platform/faults';
import { InputError } from '@faultline/platform/support';
import { openSystem } from '@faultline/platform/system';
import { packBatch } from '../campaign/batch.js';
import { campaignKey } from '../campaign/prepared.js';
import { failureOf, type Reply, type Task, type Work } from './protocol.js';

interface Ready {
  readonly injector: Injector;
  readonly plan: CampaignPlan;
}

async function getReady(serialised: SharedArrayBuffer): Promise<Ready> {
  const work = deserialize(Buffer.from(new Uint8Array(serialised))) as Work;
  const system = await openSystem(work.image, work.open);
  const injector = new Injector(system, { engine: work.engine });
  const plan = work.plan ?? injector.plan(work.settings);
  if (!work.plan && campaignKey(system, work.settings, plan) !== work.key) {
    throw new InputError("its golden run or plan differs here, so this build is not the coordinator's");
  }
  return { injector, plan };
}

let current: { readonly workId: number; readonly ready: Promise<Ready> } | undefined;

export default async function perform({ workId, work, index }: Task): Promise<Reply> {
  try {
    if (current?.workId !== workId) current = { workId, ready: getReady(work) };
    const { injector, plan } = await current.ready;
    return index === undefined ? '' : JSON.stringify(packBatch(index, injector.runBatch(plan, index)));
  } catch (error) {
    current = undefined;
    return failureOf(error);
  }
}
