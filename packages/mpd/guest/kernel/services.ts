// The mechanism, for an instance that has components. It stays when a scenario only requires the plugin.

import {
  BootMode,
  onDomainCreated,
  onDomainDestroyed,
  onHypercall,
  onKernelRebuilt,
  onServiceStart,
  onThreadCreated,
  onThreadFinished,
  onThreadResume,
  onUserException,
  serveHypercall,
  threads,
  UNLOCKED,
} from '@faultline/platform/guest/kernel';
import { activationOf, setActivation } from './activation';
import { serveAsComponent, serveCall } from './calls';
import { handleException } from './containment';
import { adoptDomain, adoptThread, forgetDomain, forgetThread, setUpComponents } from './lifecycle';
import { checkProtection } from './resumption';
import { callers, configurationLock } from './system';

function start(mode: BootMode): void {
  if (mode === BootMode.Cold) setUpComponents();
}

/** A recovery has discarded whatever the kernel was doing, and has woken every thread. */
function settle(): void {
  configurationLock.word = UNLOCKED;
  callers.lock.word = UNLOCKED;
  callers.threads.forget();
  for (let index: u32 = 0; index < threads.end; index++) {
    const thread = threads.at(index);
    const activation = thread === null ? null : activationOf(thread);
    if (thread !== null && activation !== null) setActivation(thread, activation);
  }
}

onServiceStart.register(start);
onKernelRebuilt.register(settle);
onDomainCreated.register(adoptDomain);
onDomainDestroyed.register(forgetDomain);
onThreadCreated.register(adoptThread);
onThreadFinished.register(forgetThread);
onThreadResume.register(checkProtection);
onUserException.register(handleException);
onHypercall.register(serveCall);
serveHypercall.register(serveAsComponent);
