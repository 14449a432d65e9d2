import { OUTCOMES } from '@faultline/platform/faults';
import { integer } from '../../text/format.js';
import type { TableData } from '../table-script.js';
import { markup, scriptJson, type Markup } from '../markup.js';
import type { Reported } from './section.js';

/** With the maps, this keeps a report under 10 MB whatever the guests print. */
const TABLE_BYTES = 4_000_000;

export function experimentSection(campaigns: readonly Reported[]): Markup {
  const data: TableData = campaigns.map(({ result, digest }) => ({
    label: result.label,
    replay: digest.replay,
    entries: digest.selection.entries(TABLE_BYTES / campaigns.length, (entries) =>
      Buffer.byteLength(scriptJson(entries).text),
    ),
  }));
  const listed = data.reduce((total, { entries }) => total + entries.length, 0);
  const all = campaigns.reduce((total, { digest }) => total + digest.selection.seen, 0);
  const outcomes = OUTCOMES.filter((outcome) => campaigns.some(({ result }) => result.outcomes[outcome] > 0));
  const thinned = markup`<p class="note">${integer(listed)} of the ${integer(all)} experiments are listed: the commonest outcomes are thinned out evenly.
<code>faultline report --csv</code> exports them all.</p>`;
  const campaignChoice = markup`<select id="campaign" aria-label="Configuration"><option value="">every configuration</option>
${data.map(({ label }, index) => markup`<option value="${index}">${label}</option>`)}</select>`;
  return markup`${listed < all && thinned}
<noscript><p>This table needs JavaScript.</p></noscript>
<div class="controls">
<input id="search" type="search" aria-label="Filter" placeholder="Filter by fault, symbol or output">
<select id="outcome" aria-label="Outcome"><option value="">every outcome</option>${outcomes.map((outcome) => markup`<option>${outcome}</option>`)}</select>
${data.length > 1 && campaignChoice}
</div>
<table><thead><tr></tr></thead><tbody></tbody></table>
<div class="controls"><button id="previous">Previous</button><button id="next">Next</button><span id="count" role="status"></span></div>
<script id="data" type="application/json">${scriptJson(data)}</script>`;
}
