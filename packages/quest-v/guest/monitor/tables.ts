import {
  findExtension,
  MACHINE_INSTANCES,
  MachineField,
  machineManifest,
  type ManifestRecord,
  manifestRecord,
} from '@faultline/platform/guest/monitor';
import { QUEST_V } from '../abi/identity';
import { DEVICE_WORDS, EndpointWord, ReplicaWord, SANDBOX_WORDS } from '../abi/index';

export const DEVICES = option<u32>('quest-v.devices');
export const ENDPOINTS = option<u32>('quest-v.endpoints');
export const REPLICAS = option<u32>('quest-v.replicas');

const DEVICE_TABLE = MACHINE_INSTANCES * SANDBOX_WORDS;
const ENDPOINT_TABLE = DEVICE_TABLE + DEVICES * DEVICE_WORDS;
const REPLICA_TABLE = ENDPOINT_TABLE + ENDPOINTS * EndpointWord.Words;

function tableAt(word: u32): u32 {
  return addressOf(findExtension(machineManifest()[MachineField.Extensions], QUEST_V)) + word * 4;
}

export function sandboxRecord(index: u32): ManifestRecord {
  return manifestRecord(tableAt(0), index, SANDBOX_WORDS);
}

export function deviceRecord(index: u32): ManifestRecord {
  return manifestRecord(tableAt(DEVICE_TABLE), index, DEVICE_WORDS);
}

export function endpointRecord(index: u32): ManifestRecord {
  return manifestRecord(tableAt(ENDPOINT_TABLE), index, EndpointWord.Words);
}

export function replicaRecord(index: u32): ManifestRecord {
  return manifestRecord(tableAt(REPLICA_TABLE), index, ReplicaWord.Words);
}
