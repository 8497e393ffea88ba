import { appendFileSync } from 'node:fs';
import { join, posix, resolve } from 'node:path';
import type { Finding } from '../policy/finding';
import { annotations, type SourceLine } from '../report/annotations';
import { type Frame, framesIn, siteOf } from '../report/frames';
import { markdownReport, markdownVerdict } from '../report/markdown';
import type { Report } from '../report/report';
import type { View } from '../report/view';
import { entriesOf } from '../sources/discovery/folders';
import { statIfThere } from '../sources/discovery/glob';
import { displayName } from '../sources/discovery/names';
import { reasonOf } from '../trouble';
import type { Output, Terminal } from './terminal';

const SUMMARY_LIMIT = 1024 * 1024;
const NOT_SOURCE = /^(?:\..*|node_modules|vendor|site-packages)$/;

/** The project's own files that have one of these names, as paths below `workspace`. Links are not followed. */
function filesNamed(names: ReadonlySet<string>, workspace: string, below = ''): string[] {
  return entriesOf(join(workspace, below)).flatMap((entry) => {
    const path = below + entry.name;
    if (entry.isDirectory()) return NOT_SOURCE.test(entry.name) ? [] : filesNamed(names, workspace, `${path}/`);
    return entry.isFile() && names.has(entry.name) ? path : [];
  });
}

/** The file whose path ends as the frame's does. The code may have run from another folder, as in a container. */
function fileOf({ path }: Frame, files: readonly string[]): string | undefined {
  const parts = path.split('/').reverse();
  const scored = files.flatMap((file) => {
    const own = file.split('/').reverse();
    const differs = own.findIndex((part, depth) => part !== parts[depth]);
    const shared = differs < 0 ? own.length : differs;
    return shared >= Math.min(2, own.length, parts.length) ? { file, score: shared * 2 + Number(differs < 0) } : [];
  });
  const [best, second] = scored.sort((a, b) => b.score - a.score);
  return best?.score === second?.score ? undefined : best?.file;
}

/** On the repository's source line if a stack frame names one, and otherwise on the log's line. */
function placesOf(
  findings: readonly Finding[],
  workspace: string,
  roots: readonly string[],
): (SourceLine | undefined)[] {
  const frames = findings.map((finding) => [siteOf(finding) ?? [], framesIn(finding.text)].flat());
  const names = new Set(frames.flat().map(({ path }) => posix.basename(path)));
  const files = names.size > 0 ? filesNamed(names, workspace) : [];
  return findings.map(({ source, line }, position) => {
    for (const frame of frames[position] ?? []) {
      const file = fileOf(frame, files);
      if (file) return { file, line: frame.line };
    }
    const path = source && roots.map((root) => resolve(root, source)).find((candidate) => statIfThere(candidate));
    return path ? { file: displayName(path, workspace, workspace), line } : undefined;
  });
}

/** Annotations and a job summary. `root` is the folder to which the report's paths are relative. */
export function reportToGitHub(
  report: Report,
  view: View,
  output: Output,
  { env, cwd, stderr }: Terminal,
  root: string,
): void {
  output.write(annotations(report, view, (findings) => placesOf(findings, env.GITHUB_WORKSPACE || cwd, [root, cwd])));
  const summary = env.GITHUB_STEP_SUMMARY;
  if (!summary) return;
  const room = SUMMARY_LIMIT - (statIfThere(summary)?.size ?? 0);
  const text = [markdownReport(report, view), markdownVerdict(report)].find((one) => Buffer.byteLength(one) < room);
  try {
    if (text) appendFileSync(summary, `\n${text}`);
  } catch (error) {
    stderr.write(`The job summary cannot be written: ${reasonOf(error)}.\n`);
  }
}
