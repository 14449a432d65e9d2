// One thread serves a disk, a network card or both. All state that matters lies with the clients, so a driver domain
// that is created anew carries on where the last one stopped.

import { VirtioKind } from '../abi/virtio';
import {
  awaitEvents,
  bindIrq,
  domainHandle,
  FOREVER,
  mappingAddress,
  notify,
  openChannel,
  Status,
  thisDomain,
} from '../lib/index';
import { type BackEnd, DEVICE_FAILED, MAX_DEVICES, rings } from './back-end';
import type { BackRing } from './back-ring';
import { BlockBackEnd } from './block-back-end';
import { attachDevice } from './hooks';
import { NetworkBackEnd } from './network-back-end';
import { MAX_RING_DOMAINS, Service } from './ring';
import { virtioKind } from './virtio';

const FIRST_INTERRUPT_PORT = MAX_RING_DOMAINS;
const CLIENT_PORTS: u32 = (1 << MAX_RING_DOMAINS) - 1;
const ALL_PORTS: u32 = 0x7fff_ffff;

const disk = new BlockBackEnd();
const network = new NetworkBackEnd();

/** Whether it has any device. */
function startDevices(): boolean {
  for (let device: u32 = 0; device < MAX_DEVICES; device++) {
    const address = mappingAddress(device);
    if (attachDevice(device, address) !== Status.Ok) break;
    const kind = virtioKind(device, address);
    let backEnd: BackEnd = disk;
    if (kind === VirtioKind.Network) backEnd = network;
    else if (kind !== VirtioKind.Block) return false;
    if (backEnd.device.isPresent || bindIrq(device, FIRST_INTERRUPT_PORT + device) !== Status.Ok) return false;
    backEnd.device.locate(device, address);
    backEnd.restart();
  }
  return disk.device.isPresent || network.device.isPresent;
}

/** Tells the clients of an earlier driver domain that there is a new one. Gives the ports that lead to domains. */
function openPorts(): u32 {
  let ports: u32 = 0;
  for (let id: u32 = 0; id < MAX_RING_DOMAINS && openChannel(id, id, thisDomain()) === Status.Ok; id++) {
    if (id !== thisDomain() && notify(id) === Status.Ok) ports |= u32(1) << id;
  }
  return ports;
}

/** Lets go of a client that has ended, and attaches the rings that a living one has published since. */
function refreshClient(id: u32): void {
  const handle = domainHandle(id);
  let attached: u32 = 0;
  for (const ring of rings) {
    if (ring.clientHandle === 0 || ring.clientId !== id) continue;
    if (i32(ring.clientHandle) === handle) attached |= u32(1) << ring.service;
    else dropRing(ring);
  }
  if (handle < 0) return;
  for (let service: u32 = 0; service < Service.Count; service++) {
    const isOffered = service === Service.Block ? disk.device.isPresent : network.device.isPresent;
    if (isOffered && (attached & (u32(1) << service)) === 0) attachRing(u32(handle), service as Service);
  }
}

function attachRing(handle: u32, service: Service): void {
  for (const ring of rings) {
    if (ring.clientHandle !== 0) continue;
    ring.attach(handle, service);
    return;
  }
}

function dropRing(ring: BackRing): void {
  disk.abandon(ring);
  network.abandon(ring);
  ring.detach();
}

function serveDevice(backEnd: BackEnd, events: u32): void {
  if (!backEnd.device.isPresent) return;
  if ((events & (u32(1) << (FIRST_INTERRUPT_PORT + backEnd.device.index))) !== 0) backEnd.handleInterrupt();
  backEnd.advance();
}

function nextDeadline(): u64 {
  const first = disk.deadline;
  const second = network.deadline;
  return first === FOREVER || (second !== FOREVER && second < first) ? second : first;
}

/** Never returns, unless the domain has no virtio device or more than one of a kind. */
export function runDriverDomain(): i32 {
  if (!startDevices()) return DEVICE_FAILED;
  for (let events = openPorts(); ;) {
    for (let id: u32 = 0; (events & CLIENT_PORTS) >> id !== 0; id++) {
      if (((events >> id) & 1) !== 0) refreshClient(id);
    }
    serveDevice(disk, events);
    serveDevice(network, events);
    const pending = awaitEvents(ALL_PORTS, nextDeadline());
    events = pending < 0 ? 0 : u32(pending);
  }
}
