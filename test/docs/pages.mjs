// Takes the manual apart: its pages, their code blocks, and the command lines in those.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { REPOSITORY } from '../support/project.mjs';

const FENCE = /^```(\w*)\n(.*?)^```$/gms;
const CALL = /(?:^|[|&;] )(?:npx )?logcheck (?=[a-z])((?:"[^"]*"|[^"|&;<>#])*)/;

export const COMMANDS = ['start', 'verify', 'scan', 'run', 'watch', 'mark', 'baseline', 'explain', 'merge', 'init'];

export const PAGES = Object.fromEntries(
  ['README.md', 'examples/README.md', ...readdirSync(join(REPOSITORY, 'docs')).map((name) => `docs/${name}`)]
    .filter((name) => name.endsWith('.md'))
    .map((name) => [name, readFileSync(join(REPOSITORY, name), 'utf8')]),
);

export const prose = (page) => PAGES[page].replace(FENCE, '');

/** The fenced blocks of a language, as `[page, text]`. */
export function blocks(language) {
  return Object.entries(PAGES).flatMap(([page, text]) =>
    [...text.matchAll(FENCE)].filter((match) => match[1] === language).map((match) => [page, match[2]]),
  );
}

/** The inline code of all pages, as `[page, text]`. */
export const SPANS = Object.keys(PAGES).flatMap((page) =>
  [...prose(page).matchAll(/`([^`]+)`/g)].map(([, text]) => [page, text.replaceAll('\\|', '|').replace(/\s+/g, ' ')]),
);

/** Every mapping, list and scalar of a YAML document. */
export function nodesOf(text) {
  const below = (node) => [node, ...(node && typeof node === 'object' ? Object.values(node).flatMap(below) : [])];
  return below(parse(text));
}

/** What follows `logcheck` in each of these lines of a script that calls it. */
export const callsIn = (lines) => lines.flatMap((text) => CALL.exec(text.trim())?.[1].trim() ?? []);

/** Splits as both sh and cmd.exe do, so a single quote stays in its word. */
export const words = (call) => call.match(/(?:"[^"]*"|[^\s"])+/g).map((word) => word.replaceAll('"', ''));
