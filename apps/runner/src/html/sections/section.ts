import type { CampaignResult } from '../../library/results.js';
import type { Digest } from '../digest/digest.js';
import { markup, type Content, type Markup } from '../markup.js';

export interface Reported {
  readonly result: CampaignResult;
  readonly digest: Digest;
}

/** One part for each campaign that has one, under its label where there are several; or else `nothing`. */
export function forEachCampaign(
  campaigns: readonly Reported[],
  part: (campaign: Reported) => Markup | false,
  nothing: string,
): Content {
  const parts = campaigns.flatMap((campaign) => {
    const content = part(campaign);
    return content ? [markup`${campaigns.length > 1 && markup`<h3>${campaign.result.label}</h3>`}${content}`] : [];
  });
  return parts.length > 0 ? parts : markup`<p>${nothing}</p>`;
}

/** A bar of coloured parts, each given as a share of the cell's width. */
export function bar(parts: readonly { readonly colour: string; readonly share: number }[]): Markup {
  const spans = parts.map(
    ({ colour, share }) => markup`<span style="width:${(100 * share).toFixed(1)}%;background:var(--${colour})"></span>`,
  );
  return markup`<div class="bar">${spans}</div>`;
}
