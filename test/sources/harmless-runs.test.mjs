import { expect, test } from 'vitest';
import { WORTH_TWO_CORES } from '../../src/operations/reading/log-reader';
import { line, noise, TRACE } from '../support/lines.mjs';
import { Project } from '../support/project.mjs';

const QUIET = noise(3000) + line('WARN', 'slow') + noise(3000);
const ODDITIES = [
  line('ERROR', 'plain'),
  line('ERROR', 'traced') + TRACE,
  line('INFO', 'traced too') + TRACE,
  `Exception in thread "main" ${TRACE}`,
  '{"level":"error","msg":"another format"}\n',
  // Until its quote closes, even harmless lines belong to this record.
  `2026-01-05 10:00:00.000 UTC,"u","d",1,"h",s,1,"SELECT",t,1/1,0,ERROR,42601,"open\n${noise(400)}closed",,,\n`,
  `${line('INFO', 'x'.repeat(600_000))}${line('FATAL', 'after a long line')}`,
  line('ERROR', 'with CRLF').replace('\n', '\r\n'),
];
const PART = ODDITIES.map((oddity) => QUIET + oddity).join('');

test('a log that is long enough for two cores gives the findings, lines and counts of its parts', async () => {
  const project = new Project({ 'part.log': PART, 'long.log': noise(7) });
  await project.cli('start long.log');
  const copies = Math.ceil(WORTH_TWO_CORES / PART.length) + 1;
  for (let copy = 0; copy < copies; copy++) project.append('long.log', PART);

  const part = await project.report('scan part.log');
  const { lines, bytes } = part.sources[0];
  expect(part.total).toBe(ODDITIES.length);
  const long = JSON.parse((await project.spawn(['verify', '--format', 'json']).done).stdout);
  const moved = (by) =>
    part.findings.map((finding) => ({
      ...finding,
      source: 'long.log',
      line: finding.line + by,
      endLine: finding.endLine + by,
    }));
  expect(long.findings).toEqual(Array.from({ length: copies }, (_, copy) => moved(7 + copy * lines)).flat());
  expect(long).toMatchObject({
    warnings: copies * part.warnings,
    sources: [{ lines: copies * lines, bytes: copies * bytes }],
  });
  expect((await project.report('verify')).findings).toEqual(long.findings);
});
