import { basename, dirname } from 'node:path';
import { encodingOf, isEncoding, type Transcoder, transcoder } from '../decoding/encoding';
import { DIALECTS, dialectOf, localName } from './xml/dialects';

/** `own` is logcheck's JUnit report, and `summary` is Surefire's list of a class's failures. Neither is read. */
export type ReportFormat = 'xml' | 'go' | 'surefire-output' | 'own' | 'summary';

/** How much of a source may come before the sign of a report. */
export const LONGEST_PROLOG = 64 * 1024;

const GO_KEY = '"(?:Time|Package|ImportPath|Test|Elapsed|Output)": ?';
const GO_ACTION =
  '"Action": ?"(?:start|run|pause|cont|pass|fail|skip|bench|output|attr|artifacts|build-output|build-fail)"';
/** In any order of keys, as a filter such as `jq` may have changed it. */
const GO_EVENT = new RegExp(
  String.raw`^\ufeff?\{(?:${GO_KEY}(?:"(?:[^"\\\n]|\\.)*"|[\d.]+), ?)*${GO_ACTION}(?:\}|, ?${GO_KEY})`,
  'm',
);
const PROLOG_PART = /\s*(?:<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>[]*(?:\[.*?\]\s*)?>)/sy;
const JUNIT_START = /^(?:<\?xml [^>\n]*\?>)?<testsuites?[ >](?!name="logcheck")/m;
const OWN = /^<testsuites name="logcheck" [^>]*>\s*<testsuite name="logcheck" [^>]*>\s*<testcase classname="logcheck"/;

/** Where the first event of `go test -json` starts, or -1. Other output may come before it. */
function firstGoEvent(text: string): number {
  return text.includes('"Action"') ? text.search(GO_EVENT) : -1;
}

/** Where the first JUnit report starts, or -1. Other output may come before it. */
export function firstJunitReport(text: string): number {
  return text.search(JUNIT_START);
}

/** Reports that may start at any line of a stream, as under `make` or `npm test`. That line holds the `sign`. */
const LATE_REPORTS = [
  { format: 'go', sign: '"Action":', find: firstGoEvent },
  { format: 'xml', sign: '<testsuite', find: firstJunitReport },
] as const;

/** Where a report starts in a chunk of a stream. A start that the chunk's end cuts is not seen. */
export function reportStartIn(bytes: Buffer): { format: ReportFormat; byteOffset: number } | undefined {
  for (const { format, sign, find } of LATE_REPORTS) {
    const at = bytes.indexOf(sign);
    if (at < 0) continue;
    const lineStart = bytes.lastIndexOf('\n', at) + 1;
    const found = find(bytes.toString('latin1', lineStart, at + 1024).replace(/^\xef\xbb\xbf/, ''));
    if (found >= 0) return { format, byteOffset: lineStart + found };
  }
  return undefined;
}

function xmlFormatOf(head: string): ReportFormat | 'undecided' | undefined {
  let at = 0;
  for (PROLOG_PART.lastIndex = 0; PROLOG_PART.test(head); ) at = PROLOG_PART.lastIndex;
  const rest = head.slice(at).trimStart();
  const [, root, after] = /^<([\w:-]*)(.?)/s.exec(rest) ?? [];
  if (root === undefined) return rest === '' ? 'undecided' : undefined;
  if (after === '')
    return DIALECTS.some(({ roots }) => roots.some((name) => name.startsWith(root))) ? 'undecided' : undefined;
  if (root === '') return /^<(?:\?x|\?$|!)/.test(rest) ? 'undecided' : undefined;
  if (OWN.test(rest)) return 'own';
  return /[\s/>]/.test(after as string) && dialectOf(localName(root)) ? 'xml' : undefined;
}

/** By the start of a source. It is `undecided` while that is no more than what a report might begin with. */
export function formatOf(head: string): ReportFormat | 'undecided' | undefined {
  if (head.trimStart().startsWith('<')) return xmlFormatOf(head);
  if (/^-{79}\r?\nTest set: /.test(head)) return 'summary';
  if (firstGoEvent(head) >= 0) return 'go';
  return /^\ufeff?\{"Time":"[^\n}]{0,99}$/.test(head) ? 'undecided' : undefined;
}

/** Heeds the encoding that XML declares. A declaration that can be read as ASCII is not UTF-16, whatever it says. */
export function decoderFor(head: Buffer, configured?: string): Transcoder {
  const declared = /^<\?xml[^>]* encoding=["'](?!utf|unicode)([\w-]+)/i.exec(head.toString('latin1', 0, 200))?.[1];
  return transcoder(encodingOf(head, configured ?? (declared && isEncoding(declared) ? declared : undefined)));
}

/** The class whose output Surefire or Failsafe kept in this file. Such a file has no sign of its own but its name. */
export function surefireClassOf(path: string): string | undefined {
  if (!path.endsWith('-output.txt')) return undefined;
  const name = basename(path, '-output.txt');
  const isClass = /^(?:[\w$]+\.)+[A-Z][\w$]*$|^[A-Z]\w*(?:Tests?|IT)$/.test(name);
  return isClass || /(?:surefire|failsafe)-reports$/.test(dirname(path)) ? name : undefined;
}

/** Whether a file with nothing in it to go by was meant to be a report, and not a log in XML that has no record yet. */
export function isNamedAsReport(path: string): boolean {
  const name = basename(path);
  return /^TEST-.*\.xml$|\.trx$|^go-?test.*\.jsonl?$/.test(name) || (name.endsWith('.xml') && !/log/i.test(name));
}
