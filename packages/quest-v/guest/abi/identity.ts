import { PLUGIN_HYPERCALLS, SbiExtension } from '@faultline/platform/guest/abi';

export const QUEST_V = option<u32>('quest-v.id');
export const FIRST_HYPERCALL = PLUGIN_HYPERCALLS * QUEST_V;
export const MONITOR_EXTENSION = SbiExtension.Faultline + QUEST_V;
/** Whether the image detects failures and recovers from them. */
export const RECOVERS = !option<boolean>('quest-v.servicesOnly');
