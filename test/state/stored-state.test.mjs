import { expect, test } from 'vitest';
import { outcome } from '../sources/started.mjs';
import { Project } from '../support/project.mjs';

const LINES = ['old', 'before', 'declined', 'surplus'].map((word, at) => `2026-01-05 10:00:0${at} ERROR ${word}\n`);
const checkpoint = (size, head, tail) => ({
  path: '../app.log',
  inode: '7',
  born: 1,
  mtime: 2,
  size,
  head,
  tail,
  stamped: true,
});

test('a snapshot and a journal of version 1 stay readable', async () => {
  const snapshot = {
    version: 1,
    id: 'first',
    takenAt: 1767607200000,
    globs: [{ text: '*.log', base: '..', optional: false, implied: false }],
    flags: {},
    files: [checkpoint(30, '16:1d082dc23b165445', '55ec6bb7976a0b63')],
  };
  const mark = {
    kind: 'mark',
    name: 'checkout',
    expect: [{ level: 'error', contains: 'declined' }],
    from: [checkpoint(63, '32:8e3f94bdb45859f7', '9746df3c49b764cd')],
    aLaterField: true,
  };
  const project = new Project({
    'app.log': LINES.join(''),
    '.logcheck/snapshot.json': JSON.stringify(snapshot),
    '.logcheck/journal-first.jsonl': `\n${JSON.stringify(mark)}\n`,
  });
  expect(await outcome(project)).toEqual({ found: ['app.log:2 before', 'app.log:4 surplus in checkout'] });
});
