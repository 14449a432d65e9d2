import { list } from '../../library/list.js';
import { formatListing } from '../../text/listing.js';
import { EXIT } from '../exit.js';
import type { JsonFlag } from '../flags.js';
import { note, print, printJson } from '../output.js';

export async function listCommand({ json }: JsonFlag): Promise<number> {
  const listing = await list();
  listing.problems.forEach(note);
  if (json) printJson(listing);
  else print(formatListing(listing));
  return EXIT.ok;
}
