import { campaignsOf, type StudyResult } from '../library/results.js';
import { describeFaults } from '../text/figures.js';
import { printable } from '../text/format.js';
import type { Digest } from './digest/digest.js';
import { markup } from './markup.js';
import { page } from './page.js';
import { answerBox, outcomeSection } from './sections/answer.js';
import { ladderSection, latencySection, mapSection, rankingSection } from './sections/details.js';
import { experimentSection } from './sections/experiments.js';
import { TABLE_SCRIPT } from './table-script.js';

/** The report of a campaign or a comparison. `digests` are in the order of its campaigns. */
export function studyPage(result: StudyResult, digests: readonly Digest[]): string {
  const results = campaignsOf(result);
  const campaigns = results.map((each, index) => ({ result: each, digest: digests[index] }));
  const targets = [...new Set(results.map(({ target }) => target))].join(', ');
  const title = 'command' in result ? `faultline ${result.command}` : `${targets}: ${describeFaults(results[0])}`;
  const sections = [
    { id: 'map', heading: 'The fault space', content: mapSection(campaigns) },
    { id: 'ranking', heading: 'Where it hurts', content: rankingSection(campaigns) },
    { id: 'latency', heading: 'Latency', content: latencySection(campaigns) },
    { id: 'ladder', heading: 'Up the ladder', content: ladderSection(campaigns) },
    { id: 'experiments', heading: 'Experiments', content: experimentSection(campaigns) },
  ];
  const body = markup`<nav>${sections.map(({ id, heading }) => markup`<a href="#${id}">${heading}</a>`)}</nav>
<section id="answer">${answerBox(result)}${outcomeSection(result)}</section>
${sections.map(({ id, heading, content }) => markup`<section id="${id}"><h2>${heading}</h2>${content}</section>\n`)}`;
  return page(printable(title), body, TABLE_SCRIPT);
}
