import * as fs from 'node:fs';
import { expect, test } from 'vitest';
import { line, noise } from '../support/lines.mjs';
import { outcome, started } from './started.mjs';

const utf16be = (text) => Buffer.from(text, 'utf16le').swap16();
const FORMS = {
  LF: (text) => Buffer.from(text),
  CRLF: (text) => Buffer.from(text.replaceAll('\n', '\r\n')),
  'lone CR': (text) => Buffer.from(text.replaceAll('\n', '\r')),
  'UTF-16LE with a mark and CRLF': (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le'),
  'UTF-16LE': (text) => Buffer.from(text, 'utf16le'),
  'UTF-16BE with a mark': (text) => utf16be(`\ufeff${text}`),
  'UTF-16BE': utf16be,
};

function writeAt(project, name, text, offset) {
  const fd = fs.openSync(project.path(name), 'r+');
  fs.writeSync(fd, text, offset);
  fs.closeSync(fd);
}

test.each(Object.keys(FORMS))('line numbers are true in %s, at each byte around a line end', async (form) => {
  const old = `${line('ERROR', 'old')}\n${noise(30)}${line('INFO', 'Ċ and ਊ hold the byte of a line feed')}`;
  const bytes = FORMS[form](`${old}${line('INFO', 'fine')}\n${line('ERROR', 'new')}`);
  const end = FORMS[form](old).length;
  for (let cut = end - 5; cut <= end + 3; cut++) {
    const project = await started({ 'app.log': bytes.subarray(0, cut) });
    project.append('app.log', bytes.subarray(cut));
    expect(await outcome(project), `cut at ${cut - end}`).toEqual({ found: ['app.log:36 new'] });
    project.move('app.log', 'app.log.1');
    project.gzip('app.log.1');
    expect(await outcome(project), `packed, cut at ${cut - end}`).toEqual({ found: ['app.log.1.gz:36 new'] });
  }
});

test('line numbers are true after megabytes of old lines', async () => {
  const project = await started({ 'app.log': noise(40_000) });
  project.append('app.log', line('ERROR', 'new'));
  expect(await outcome(project)).toEqual({ found: ['app.log:40001 new'] });
});

test('lines that a logger writes into its NUL padding are new', async () => {
  const old = noise(3) + line('ERROR', 'old');
  const project = await started({ 'app.log': old + '\0'.repeat(100_000) });
  expect(await outcome(project)).toEqual({});
  writeAt(project, 'app.log', line('ERROR', 'new'), old.length);
  expect(await outcome(project)).toEqual({ found: ['app.log:5 new'] });
});

test('a line after the hole that copytruncate leaves is read, rotation after rotation', async () => {
  const project = await started({ 'app.log': noise(50) + line('ERROR', 'old') }, 'app.log');
  const copytruncate = (to, text) => {
    const { size } = fs.statSync(project.path('app.log'));
    fs.copyFileSync(project.path('app.log'), project.path(to));
    fs.truncateSync(project.path('app.log'));
    writeAt(project, 'app.log', text, size);
  };
  copytruncate('app.log-20260101', noise(1) + line('ERROR', 'first'));
  expect(await outcome(project)).toEqual({ found: ['app.log:2 first'] });
  await project.cli('start app.log');
  project.append('app.log', line('ERROR', 'second'));
  copytruncate('app.log-20260102', line('ERROR', 'third'));
  expect(await outcome(project)).toEqual({ found: ['app.log-20260102:3 second', 'app.log:1 third'] });
});
