// A domain's side. It cannot reach the ladder itself, so it traps, and the kernel raises a failure of the domain.
import { Cause, RecordKind, RecordShift, Scope } from '@faultline/platform/guest/lib';
import { onCorrected, onUncorrectable } from './reports';

const SOURCE = (Scope.Object << RecordShift.Scope) | (option<u32>('gop.id') << RecordShift.Reporter);
const DETECTED = SOURCE | RecordKind.Detected | (Cause.Corruption << RecordShift.Code);

function failDomain(): never {
  return asm`unimp`;
}

onCorrected.register((subject) => {
  trace(DETECTED, subject);
  trace(SOURCE | RecordKind.Recovered, subject);
});

onUncorrectable.register((subject) => {
  trace(DETECTED, subject);
  failDomain();
});
