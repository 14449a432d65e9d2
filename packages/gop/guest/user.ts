// A domain's side. It cannot reach the ladder itself, so it traps, and the kernel raises a failure of the domain.
import { Cause, record, RecordKind, Scope } from '@faultline/platform/guest/lib';
import { onCorrected, onUncorrectable } from './reports';

const GOP = option<u32>('gop.id');

function failDomain(): never {
  return asm`unimp`;
}

onCorrected.register((subject) => {
  record(RecordKind.Detected, Scope.Object, GOP, Cause.Corruption, subject);
  record(RecordKind.Recovered, Scope.Object, GOP, 0, subject);
});

onUncorrectable.register((subject) => {
  record(RecordKind.Detected, Scope.Object, GOP, Cause.Corruption, subject);
  failDomain();
});
