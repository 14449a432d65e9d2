// Helpers for the experiments and tables of plugins.

import type { Column, Laboratory, PaperExperiment, Table } from '../api/studies.js';

/** An experiment whose code is loaded only when it runs, since every run loads its plugin. */
export function lazyExperiment<Lent extends Laboratory>(
  name: string,
  title: string,
  load: () => Promise<(laboratory: Lent) => Promise<readonly Table[]> | readonly Table[]>,
): PaperExperiment {
  return { name, title, run: async (laboratory: Lent) => (await load())(laboratory) };
}

/** For shares from 0 to 1. With `paper`, they are the published figures. */
export function percentColumn(title: string, paper = false): Column {
  return { title, format: 'percent', ...(paper && { paper }) };
}

export function integerColumn(title: string): Column {
  return { title, format: 'integer' };
}
