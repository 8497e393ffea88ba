export const STYLE = `
:root { color-scheme: light dark; --page: #f6f7f9; --card: #fff; --ink: #1b1f24; --soft: #59636e; --line: #d8dde3; --bad: #c5221f; --mild: #946200; --good: #17753a; }
@media (prefers-color-scheme: dark) {
  :root { --page: #0f1216; --card: #181c22; --ink: #e6e9ed; --soft: #9aa4af; --line: #303740; --bad: #ff7b72; --mild: #e3b341; --good: #56d364; }
}
* { box-sizing: border-box; }
[hidden] { display: none !important; }
body { margin: 0 auto; padding: 2rem 1rem; max-width: 66rem; background: var(--page); color: var(--ink); font: 15px/1.5 system-ui, sans-serif; }
h1 { margin: 0; font-size: 1.6rem; color: var(--bad); }
h1.pass { color: var(--good); }
h2 { margin: 2rem 0 .5rem; font-size: 1.05rem; }
h3 { margin: 1rem 0 .4rem; font-size: .95rem; overflow-wrap: anywhere; }
h3 span { font-weight: 400; white-space: nowrap; }
article:not(:has(details:not([hidden]))) { display: none; }
li { white-space: pre-line; }
p, ul { margin: .4rem 0; overflow-wrap: anywhere; }
ul { padding-left: 1.2rem; }
.soft, figcaption, th { color: var(--soft); }
figure, details, .table { margin: 0 0 .5rem; background: var(--card); border: 1px solid var(--line); border-radius: 6px; }
figure { padding: 1rem 1rem .5rem; }
svg { display: block; width: 100%; height: 72px; border-bottom: 1px solid var(--line); }
figcaption { display: flex; justify-content: space-between; gap: 1rem; padding-top: .3rem; font-size: .8rem; }
.severe, .over-limit, .expired { color: var(--bad); fill: var(--bad); }
.mild, .unused { color: var(--mild); fill: var(--mild); }
input { width: 100%; margin-bottom: .5rem; padding: .5rem .75rem; font: inherit; color: inherit; background: var(--card); border: 1px solid var(--line); border-radius: 6px; }
summary { padding: .55rem .75rem; cursor: pointer; overflow-wrap: anywhere; }
summary b { margin-right: .4rem; }
.place { float: right; margin-left: 1rem; font-size: .85rem; line-height: 1.7; }
details > div { clear: both; padding: 0 .75rem .5rem; }
pre, code { font: 13px/1.5 ui-monospace, Menlo, Consolas, monospace; }
pre { margin: .4rem 0; padding: .6rem .75rem; max-height: 28rem; overflow: auto; white-space: pre-wrap; overflow-wrap: anywhere; tab-size: 4; background: var(--page); border-radius: 4px; }
.table { overflow-x: auto; }
table { width: 100%; border-collapse: collapse; }
th, td { padding: .4rem .75rem; text-align: left; vertical-align: top; }
th { font-size: .85rem; font-weight: 500; }
td { border-top: 1px solid var(--line); overflow-wrap: break-word; }
.number { text-align: right; font-variant-numeric: tabular-nums; }
@media (max-width: 40rem) {
  .place { float: none; margin: 0; }
  .place::after { content: ""; display: block; }
  figcaption span:nth-child(2), tr:first-child, td:empty { display: none; }
  tr { display: block; padding: .4rem .75rem; }
  tr + tr + tr { border-top: 1px solid var(--line); }
  td, td.number { display: grid; grid-template-columns: 4.5rem 1fr; padding: 0; border: 0; text-align: left; overflow-wrap: anywhere; }
  td::before { content: attr(data-head); color: var(--soft); }
}
`;

export const FILTER_SCRIPT = `
const filter = document.getElementById('filter');
const kinds = [...document.querySelectorAll('details')].map((element) => [element, element.textContent.toLowerCase()]);
filter.addEventListener('input', () => {
  const words = filter.value.toLowerCase().split(/\\s+/);
  for (const [element, text] of kinds) element.hidden = !words.every((word) => text.includes(word));
  document.getElementById('none').hidden = kinds.some(([element]) => !element.hidden);
});
`;
