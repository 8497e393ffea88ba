import type { Report } from '../report/report';
import type { Notice } from '../trouble';
import type { Terminal } from './terminal';

/** Quoted text and indented lines come from users and logs, so they are matched first and left alone. A flag with a `key=value` is a test runner's. */
const FLAG = /"[^"\n]*"|^[ \t].*|(\b[Pp]ass )?(?<![\w-])--(no-)?([a-z][a-z-]*)(?![\w-]| \S+=)(?: (\d+m?s)\b)?/gm;

/** The Action lists its inputs in `LOGCHECK_ACTION_INPUTS`, with `=true` after each switch. Advice then names those, and no flags. */
export function advised(notices: readonly Notice[], env: Terminal['env']): Notice[] {
  if (!env.LOGCHECK_ACTION_INPUTS) return [...notices];
  const inputs = new URLSearchParams(env.LOGCHECK_ACTION_INPUTS);
  const asInput = (text: string, verb?: string, negated?: string, name = '', given?: string) => {
    if (!inputs.has(name)) return text;
    const value = negated ? 'false' : (given ?? inputs.get(name));
    const input = `the input "${name}${value ? `: ${value}` : ''}"`;
    return verb ? `${verb.startsWith('P') ? 'Set' : 'set'} ${input}` : input;
  };
  return notices.map(({ code, source, message }) => ({
    code,
    source,
    message: message
      .replace(/Run (?="logcheck start" before)/, 'Use "command: start" in a step, or run ')
      .replace(FLAG, asInput)
      .replace(/(^|\. )the input "/g, '$1The input "'),
  }));
}

export function advisedReport(report: Report, env: Terminal['env']): Report {
  if (!env.LOGCHECK_ACTION_INPUTS) return report;
  return { ...report, notices: advised(report.notices, env), errors: advised(report.errors, env) };
}
