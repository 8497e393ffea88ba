import { spawnSync } from 'node:child_process';
import { appendFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { checked, logcheck, paired, run } from './measure.mjs';

const MIB = 2 ** 20;
const PYTHONS = ['python3', '/usr/bin/python3', 'python'];
const SUITE = `import logging
log = logging.getLogger("shop")
${Array.from({ length: 500 }, (_, test) => `def test_${test}():\n    log.warning("order %d is late", ${test})\n`).join('')}`;

/**
 * A report in Gradle's dialect, in which each test logs 20 lines and every hundredth an error too.
 * @param {string} path
 * @param {number} bytes
 */
function writeReport(path, bytes) {
  const fine = '10:00:01.120 [Test worker] INFO  com.shop.Orders - order 4711 of customer 12 was served in 3 ms\n';
  const lost = '10:00:01.121 [Test worker] ERROR com.shop.Orders - order 4711 was lost\n';
  writeFileSync(path, '<?xml version="1.0" encoding="UTF-8"?>\n<testsuite name="com.shop.OrdersTest">\n');
  let total = 0;
  for (let size = 0; size < bytes; total++) {
    const cases = Array.from({ length: 100 }, (_, test) => {
      const output = `<system-out><![CDATA[${fine.repeat(20)}${test === 0 ? lost : ''}]]></system-out>`;
      return `<testcase name="serves${total * 100 + test}" classname="com.shop.OrdersTest" time="0.003">${output}</testcase>\n`;
    }).join('');
    appendFileSync(path, cases);
    size += cases.length;
  }
  appendFileSync(path, '</testsuite>\n');
  return { total, lines: total * 2001 };
}

/** @type {Record<string, (folder: string) => import('./cases.mjs').Row[]>} */
export const TEST_REPORT_CASES = {
  pytest(cwd) {
    const python = PYTHONS.find((name) => spawnSync(name, ['-m', 'pytest', '--version']).status === 0);
    if (!python) throw new Error('The case pytest needs pytest. Install it, or name other cases.');
    writeFileSync(join(cwd, 'test_shop.py'), SUITE);
    // Plugins would slow the suite, and flatter the ratio.
    const bare = ['env', 'PYTEST_DISABLE_PLUGIN_AUTOLOAD=1', python, '-m', 'pytest', '-q'];
    const ours = logcheck(cwd, 'run', '--files', 'r.xml', '--', ...bare, '--junitxml=r.xml', '-o', 'junit_logging=all');
    const times = paired(ours, { cwd, argv: bare }, 9);
    const peak = checked(logcheck(cwd, 'scan', 'r.xml'), { total: 0, lines: 500 });
    const work = '`run` of 500 quick pytest tests, with their report';
    return [{ work, beside: 'pytest alone, with no report', ...times, peak, limit: '1.2×', met: times.ratio <= 1.2 }];
  },

  report(cwd) {
    const [small, large] = [logcheck(cwd, 'scan', 'small.xml'), logcheck(cwd, 'scan', 'large.xml')];
    checked(small, writeReport(join(cwd, 'small.xml'), 50 * MIB));
    const peak = checked(large, writeReport(join(cwd, 'large.xml'), 500 * MIB));
    const [ours, other] = [run(large).ms, run(small).ms];
    const ratio = ours / other;
    return [
      { work: 'A JUnit report of 500 MiB', beside: '50 MiB', ours, other, ratio, peak, limit: '12×', met: ratio <= 12 },
    ];
  },
};
