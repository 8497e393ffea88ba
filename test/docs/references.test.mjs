// What the manual names must exist, and what exists must be named.
import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import { expect, test } from 'vitest';
import { Project, REPOSITORY } from '../support/project.mjs';
import { COMMANDS, callsIn, PAGES, prose, SPANS, words } from './pages.mjs';

async function flagsByCommand() {
  const project = new Project();
  const flagsOf = async (command) =>
    (await project.cli([command, '--help'])).stdout.match(/(?<=^ {2})--[\w-]+/gm) ?? [];
  return Object.fromEntries(await Promise.all(COMMANDS.map(async (command) => [command, await flagsOf(command)])));
}

const anchorsOf = (page) =>
  prose(page)
    .match(/(?<=^#+ ).*/gm)
    .map((heading) =>
      heading
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );

test.each(Object.keys(PAGES))('each link in %s leads to a file and a heading', (page) => {
  const isBroken = (link) => {
    const [path, anchor] = link.split('#');
    const target = path ? posix.join(posix.dirname(page), path) : page;
    return !existsSync(join(REPOSITORY, target)) || (anchor !== undefined && !anchorsOf(target).includes(anchor));
  };
  const links =
    prose(page)
      .replace(/`[^`]*`/g, 'code')
      .match(/(?<=\]\()(?!https:)[^)]+/g) ?? [];
  expect(links.filter(isBroken)).toEqual([]);
});

test('the README links to every page', () => {
  const pages = Object.keys(PAGES).filter((page) => page.startsWith('docs/'));
  expect(pages.filter((page) => !PAGES['README.md'].includes(`](${page})`))).toEqual([]);
});

test('a command that the prose names has the flags that it is given', async () => {
  const flags = await flagsByCommand();
  const wrong = SPANS.filter(([, text]) =>
    callsIn([text, `logcheck ${text}`]).some((call) => {
      const [command, ...args] = words(call.split(' -- ')[0]);
      const given = args.flatMap((word) => /^--(?!help)[\w-]+/.exec(word) ?? []);
      return COMMANDS.includes(command) && given.some((flag) => !flags[command].includes(flag));
    }),
  );
  expect(wrong).toEqual([]);
});

test('the manual names every flag', async () => {
  const named = new Set(Object.values(PAGES).flatMap((text) => text.match(/--[\w-]+/g)));
  expect(
    Object.values(await flagsByCommand())
      .flat()
      .filter((flag) => !named.has(flag)),
  ).toEqual([]);
});

test('the table of shared flags gives each to the commands whose help has it', async () => {
  const flags = await flagsByCommand();
  const [table] = /(?<=Also used by \|\n.*\n)(?:\|.*\n)+/.exec(PAGES['docs/commands.md']);
  const rows = [...table.matchAll(/^\| `(--[\w-]+).*\|(.*)\|$/gm)].map(([, flag, others]) => [
    flag,
    ['verify', 'scan', 'run', 'watch', ...(others.match(/\w+/g) ?? [])].sort(),
  ]);
  const shared = flags.watch.filter((flag) => flags.verify.includes(flag));
  const real = shared.map((flag) => [flag, COMMANDS.filter((command) => flags[command].includes(flag)).sort()]);
  expect(Object.fromEntries(rows)).toEqual(Object.fromEntries(real));
});
