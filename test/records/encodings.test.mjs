import fc from 'fast-check';
import { expect, test } from 'vitest';
import { detectEncoding, transcoder } from '../../src/sources/decoding/encoding';
import { line } from '../support/lines.mjs';
import { Project } from '../support/project.mjs';
import { chunked, SEED } from './generated.mjs';
import { recordsOf } from './reading.mjs';
import { ANNOTATED, CAPTURED } from './samples.mjs';

const utf16 = (text) => Buffer.from(text, 'utf16le');
const FORMS = {
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  'CR CR LF': (text) => text.replaceAll('\n', '\r\r\n'),
  'lone CRs': (text) => text.replaceAll('\n', '\r'),
  'no final newline': (text) => text.replace(/\n$/, ''),
  'a UTF-8 BOM': (text) => `\ufeff${text}`,
  'UTF-16LE with a BOM': (text) => utf16(`\ufeff${text.replaceAll('\n', '\r\n')}`),
  'UTF-16BE with a BOM': (text) => utf16(`\ufeff${text}`).swap16(),
  'UTF-16LE with no BOM': utf16,
  'UTF-16BE with no BOM': (text) => utf16(text).swap16(),
  'NUL padding': (text) => `${'\0'.repeat(100)}${text}${'\0'.repeat(100)}`,
  'no-break spaces throughout': (text) => text.replaceAll(' ', '\xa0'),
  'no-break spaces as indent': (text) => text.replace(/^ +/gm, (run) => '\xa0'.repeat(run.length)),
  colours: (text) => text.replace(/\b[A-Z]{4,}\b/g, '\x1b[1;31m$&\x1b[0m'),
  'titles and cursor moves': (text) => text.replace(/^(?=.)/gm, '\x1b]0;ERROR\x07\x1b[2K\x1b(B'),
};
const SAMPLES = [...ANNOTATED, ...CAPTURED].filter(({ text }) => !text.includes('\x1b') && !text.includes('\r'));

function decoded(bytes, size) {
  return recordsOf(chunked(bytes, [size]).map(transcoder(detectEncoding(bytes.subarray(0, 1024)))));
}

test('kana in UTF-16 are not taken for 8-bit text, wherever a chunk ends', () => {
  const text = 'ERROR: 受け付けました ✓\n';
  for (let size = 1; size < 40; size++) expect(decoded(utf16(text), size)).toEqual(recordsOf(text));
});

test.each(Object.entries(FORMS))('a log with %s gives the records of the clean one', (_, save) => {
  const property = fc.property(fc.constantFrom(...SAMPLES), fc.integer({ min: 7, max: 999 }), ({ text }, size) => {
    expect(decoded(Buffer.from(save(text)), size)).toEqual(recordsOf(text));
  });
  fc.assert(property, { seed: SEED, numRuns: 80 });
});

test('Windows-1252 needs no setting, even beside UTF-8', () => {
  const bytes = Buffer.concat([
    Buffer.from('ERROR:root:Gr\xf6\xdfe \x80\n', 'latin1'),
    Buffer.from('ERROR:root:Größe €\n'),
  ]);
  expect(recordsOf(bytes).map(({ message }) => message)).toEqual(['Größe €', 'Größe €']);
});

test('a configured encoding decodes the file', async () => {
  const project = new Project({
    '.logcheck.yml': 'files:\n  - path: app.log\n    encoding: shift_jis\n',
    'app.log': Buffer.from('ERROR:root:\x8e\xb8\x94\x73\n', 'latin1'),
  });
  expect(await project.messages('scan')).toEqual(['失敗']);
});

test('UTF-16 is read from a snapshot in the middle of the file', async () => {
  const project = new Project({ 'app.log': utf16(`\ufeff${line('ERROR', 'old')}`) });
  await project.cli('start');
  project.append('app.log', utf16(line('ERROR', 'new')));
  expect(await project.messages('verify')).toEqual(['new']);
});

test.each([
  ['UTF-16LE', utf16],
  ['UTF-16BE', (text) => utf16(text).swap16()],
])('%s and 8-bit text are both read in one file, in any order and any chunks', (_, wide) => {
  const message = fc.constantFrom('odd', 'even', 'Größe', '上書きできません', 'ошибка записи');
  const rows = fc.array(fc.tuple(fc.boolean(), message), { minLength: 2, maxLength: 8 });
  const property = fc.property(rows, fc.integer({ min: 1, max: 300 }), (list, size) => {
    const saved = list.map(([isWide, text]) => (isWide ? wide : Buffer.from)(line('ERROR', text)));
    const records = decoded(Buffer.concat([wide(line('INFO', 'started')), ...saved]), size);
    expect(records.slice(1).map(({ message }) => message)).toEqual(list.map(([, text]) => text));
  });
  fc.assert(property, { seed: SEED, numRuns: 500 });
  for (const first of ['odd', 'even']) {
    const bytes = Buffer.concat([Buffer.from(line('ERROR', first)), wide(line('WARN', 'slow').repeat(20))]);
    expect(decoded(bytes, 999).map(({ level }) => level)).toEqual(['error', ...Array(20).fill('warn')]);
  }
});
