import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { scan } from '../../src/operations/scan';
import { digest, outcome } from '../sources/started.mjs';
import { line, noise } from '../support/lines.mjs';
import { Project } from '../support/project.mjs';

const TEXT = noise(2) + line('ERROR', 'found');
const FORMS = [
  ['text', Buffer.from(TEXT)],
  ['UTF-16', Buffer.from(`\ufeff${TEXT}`, 'utf16le')],
  ['gzip', gzipSync(TEXT)],
  ['gzip of several members', Buffer.concat([gzipSync(TEXT.slice(0, 90)), gzipSync(''), gzipSync(TEXT.slice(90))])],
  ['gzip whose last member is empty', Buffer.concat([gzipSync(TEXT), gzipSync('')])],
  ['gzip with padding', Buffer.concat([gzipSync(TEXT), Buffer.alloc(512)])],
];

test.each(FORMS)('%s is read from a file, whatever its name, and from standard input', async (_, bytes) => {
  const project = new Project({ data: bytes });
  expect(await outcome(project, 'scan data')).toEqual({ found: ['data:3 found'] });
  expect(await outcome(project, 'scan -', { stdin: bytes })).toEqual({ found: ['<stdin>:3 found'] });
});

test.each(FORMS)('%s is read from a stream that brings a byte at a time', async (_, bytes) => {
  async function* input() {
    for (const byte of bytes) yield Buffer.of(byte);
  }
  expect(digest(await scan({ cwd: new Project().root, input: input() }))).toEqual({ found: ['<stdin>:3 found'] });
});

test('scan reads the files that it is given, and not their rotated siblings', async () => {
  const project = new Project({ 'app.log': noise(1), 'app.log.1': line('ERROR', 'old') });
  expect(await outcome(project, 'scan app.log')).toEqual({});
  expect(await outcome(project, 'scan app.log*')).toEqual({ found: ['app.log.1:1 old'] });
});

test('files and standard input are judged together', async () => {
  const project = new Project({ 'app.log': TEXT });
  expect(await outcome(project, 'scan app.log -', { stdin: TEXT })).toEqual({
    found: ['app.log:3 found', '<stdin>:3 found'],
  });
});

test('two logs with the same lines are both judged', async () => {
  const project = new Project({ 'a.log': TEXT, 'b.log': TEXT });
  expect(await outcome(project, 'scan')).toEqual({ found: ['a.log:3 found', 'b.log:3 found'] });
});
