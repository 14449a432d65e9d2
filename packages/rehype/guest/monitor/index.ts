// What a failed kernel cannot be trusted to do for itself: find a stack, know which hart it is on, and load its image.

import {
  BootMode,
  Cause,
  InstanceField,
  type MonitorHart,
  onMonitorPark,
  onMonitorTrap,
  onMonitorWatch,
  onSbiCall,
  park,
  raiseInstanceFailure,
  recoverInstance,
  SbiError,
  SbiExtension,
} from '@faultline/platform/guest/monitor';
import { MonitorCall } from '../protocol';
import { catchExceptions, forgetHandler, returnToKernel, routeException } from './exceptions';
import { mendMappings, restoreCode, restoreData } from './image';

const REHYPE = option<u32>('rehype.id');
const EXTENSION = SbiExtension.Faultline + REHYPE;
/** Another plugin may have its own reason to see an exception, such as a violation of its protection. */
const AFTER_OTHERS = 1000;
/** Their recoveries start the domains afresh. */
const BEFORE_OTHERS = -1000;

function reboot(hart: MonitorHart): never {
  const instance = hart.instance;
  instance.stopHarts();
  if (restoreCode(instance) && restoreData(instance)) instance.start(BootMode.Warm);
  else raiseInstanceFailure(instance, Cause.Corruption, REHYPE, instance.manifest[InstanceField.Pristine]);
  return park(hart);
}

function mend(hart: MonitorHart): void {
  mendMappings(hart.instance);
  hart.reply(SbiError.None, hart.instance.manifestAddress);
}

function serveCall(hart: MonitorHart, extension: u32, functionId: u32): boolean {
  if (extension !== EXTENSION) return false;
  const manifest = hart.instance.manifest;
  if (functionId === MonitorCall.CatchExceptions) hart.reply(catchExceptions(hart));
  else if (functionId === MonitorCall.Identify) hart.reply(SbiError.None, hart.id - manifest[InstanceField.FirstHart]);
  else if (functionId === MonitorCall.Reboot && manifest[InstanceField.Pristine] !== 0) reboot(hart);
  else if (functionId === MonitorCall.MendMappings) mend(hart);
  else hart.reply(SbiError.NotSupported);
  return true;
}

onSbiCall.register(serveCall);

if (option<boolean>('rehype.fixStackPointer')) {
  onMonitorWatch.register(forgetHandler);
  onMonitorPark.register(forgetHandler);
  onMonitorTrap.register(routeException, AFTER_OTHERS);
  recoverInstance.register(returnToKernel, BEFORE_OTHERS);
}
