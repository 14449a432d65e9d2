/** The colours of a plugin's chart, in the order of its series. */
export const SERIES = [...Array.from({ length: 7 }, (_, index) => `series-${index}`), 'ink'];

// The hues are Okabe and Ito's, which stay apart under the common kinds of colour blindness.
export const STYLE = `
:root {
  color-scheme: light dark;
  --page: #ffffff; --ink: #1b1f24; --faint: #59636e; --rule: #d5dae0; --panel: #f5f6f8;
  --masked: #d3d7dc; --recovered: #009e73; --degraded: #e6d535; --stopped: #24292f;
  --sdc: #d55e00; --crash: #0072b2; --hang: #cc79a7;
  --series-0: #0072b2; --series-1: #e69f00; --series-2: #009e73; --series-3: #cc79a7;
  --series-4: #56b4e9; --series-5: #d55e00; --series-6: #e6d535; --paper: #8b949e;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #14171b; --ink: #e6e9ed; --faint: #9ea7b1; --rule: #353c44; --panel: #1d2127;
    --masked: #444c56; --crash: #2a7fc4; --stopped: #f0f3f6; --sdc: #ee7318; --series-0: #2a8ad4;
  }
}
* { box-sizing: border-box; }
body { margin: 0 auto; padding: 1.5rem 1rem 3rem; max-width: 62rem; background: var(--page); color: var(--ink);
  font: 15px/1.5 system-ui, sans-serif; }
h1 { margin: 0; font-size: 1.5rem; line-height: 1.25; }
h2 { margin: 2.5rem 0 0.25rem; padding-top: 1rem; border-top: 1px solid var(--rule); font-size: 1.2rem; }
h3 { margin: 1.5rem 0 0.25rem; font-size: 1rem; }
h1, h2, h3, p { overflow-wrap: anywhere; }
p { margin: 0.25rem 0 0.75rem; }
a { color: inherit; }
nav { display: flex; flex-wrap: wrap; gap: 0 1rem; color: var(--faint); font-size: 0.9rem; }
code { font: 0.85rem ui-monospace, monospace; }
small, .note, footer { color: var(--faint); font-size: 0.85rem; font-weight: normal; }
footer { margin-top: 3rem; }
.answer { margin: 1rem 0; padding: 0.75rem 1rem; border-radius: 6px; background: var(--panel); font-size: 1.1rem; }
.answer p { margin: 0.25rem 0; }
.warning { padding-left: 0.75rem; border-left: 4px solid var(--sdc); }

figure { margin: 0.5rem 0; }
svg { display: block; max-width: 100%; height: auto; overflow: visible; }
.narrow { display: none; }
@media (max-width: 720px) { .wide { display: none; } .narrow { display: block; } }
.legend { display: flex; flex-wrap: wrap; gap: 0 1rem; margin: 0.5rem 0; padding: 0; list-style: none; font-size: 0.85rem; }
i { display: inline-block; width: 0.75em; height: 0.75em; margin-right: 0.4em; border-radius: 2px; }

.scroll { overflow-x: auto; margin: 0.5rem 0; }
/* A shadow says that the table goes on to the right. The first layer scrolls with it, and covers the shadow at its end. */
.scroll { background: linear-gradient(var(--page), var(--page)) right / 1rem 100% no-repeat local,
  linear-gradient(to left, var(--paper), transparent) right / 0.6rem 100% no-repeat; }
table:has(th:nth-child(10)) { font-size: 0.78rem; }
table:has(th:nth-child(10)) :is(th, td) { padding-inline: 0.3rem; }
th .label { overflow-wrap: anywhere; }
table { width: 100%; border-collapse: collapse; font-size: 0.9rem; font-variant-numeric: tabular-nums; }
th, td { padding: 0.3rem 0.5rem; border-bottom: 1px solid var(--rule); text-align: left; vertical-align: top; }
th:first-child, td:first-child { padding-left: 0; }
tbody th { font-weight: 500; }
td small { display: block; }
.number { text-align: right; }
td.number { white-space: nowrap; }
.paper { color: var(--faint); font-style: italic; }
.group > * { padding-top: 1rem; }
.columns { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(26rem, 100%), 1fr)); gap: 0 2rem; align-items: start; }
.columns table { table-layout: fixed; }
.columns th.number { width: 5.5rem; }
.columns .bar { height: 0.3rem; margin-top: 0.15rem; }
.meaning { display: inline; margin-left: 0.5rem; }
.columns code, .path { overflow-wrap: anywhere; }
.bar { display: flex; min-width: 4rem; height: 0.7rem; margin-top: 0.35rem; }
.bar span { min-width: 1px; }
@media (max-width: 720px) { .meaning { display: none; } td.number small { white-space: normal; } }

.controls { display: flex; flex-wrap: wrap; gap: 0.5rem; align-items: center; margin: 0.5rem 0; }
input, select, button { max-width: 100%; padding: 0.25rem 0.6rem; border: 1px solid var(--rule); border-radius: 4px;
  background: var(--panel); color: inherit; font: inherit; }
input { flex: 1 1 14rem; }
button:enabled { cursor: pointer; }
button:disabled { opacity: 0.45; }
th button { padding: 0; border: 0; background: none; font-weight: bold; white-space: nowrap; }
th[aria-sort="ascending"] button::after { content: " ▲"; }
th[aria-sort="descending"] button::after { content: " ▼"; }
#experiments td.detail, #experiments td.place, #experiments tr.command { overflow-wrap: anywhere; }
#experiments td.place { min-width: 13rem; }
#experiments td.number, #experiments td.outcome { white-space: nowrap; }
#experiments tr.facts td { border-bottom: 0; padding-bottom: 0; }
#experiments tr.command td { color: var(--faint); }
#experiments tr.command button { margin-right: 0.5rem; padding: 0 0.5rem; color: var(--ink); font-size: 0.8rem; }
#experiments tr.command code { font-size: 0.8rem; user-select: all; }
@media (max-width: 720px) {
  #experiments table, #experiments thead, #experiments tbody { display: block; }
  #experiments tr { display: flex; flex-wrap: wrap; column-gap: 0.75rem; }
  #experiments td, #experiments th { padding: 0.15rem 0; border: 0; }
  #experiments td.place { min-width: 0; }
  #experiments td:empty { display: none; }
  #experiments thead tr, #experiments tr.command { padding-bottom: 0.4rem; border-bottom: 1px solid var(--rule); }
}
`;
