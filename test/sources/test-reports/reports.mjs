import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Project, REPOSITORY } from '../../support/project.mjs';

export const fixture = (name) => readFileSync(join(REPOSITORY, 'fixtures/test-reports', name));

/** A JUnit report. Each test is its output, or the elements inside it. */
export function junit(tests, attributes = 'name="shop.PayTest"') {
  const cases = Object.entries(tests).map(
    ([name, inner]) =>
      `<testcase classname="Pay" name="${name}">${inner.startsWith('<') ? inner : `<system-out>${inner}</system-out>`}</testcase>\n`,
  );
  return `<?xml version="1.0"?>\n<testsuite ${attributes}>\n${cases.join('')}</testsuite>\n`;
}

/** Events of `go test -json`, each `[test, output]` or `[test, undefined, action]`, and the package's result. */
export function goEvents(events) {
  return [...events, [undefined, undefined, 'pass']]
    .map(([Test, Output, Action = 'output', more]) => ({
      Time: '2026-01-05T10:00:01Z',
      Action,
      Package: 'shop',
      Test,
      Output,
      ...more,
    }))
    .map((event) => `${JSON.stringify(event)}\n`)
    .join('');
}

export const scanned = (content, flags = '', files = {}) =>
  new Project({ 'r.xml': content, ...files }).report(`scan r.xml ${flags}`.trim());

export const blamed = ({ findings }) => findings.map(({ scope, message }) => `${scope}: ${message}`);

export const codes = ({ notices, errors }) => [...errors, ...notices].map(({ code }) => code);
