import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import { watch as watchPaths } from 'chokidar';
import type { ReportOptions } from '../config/options';
import type { Finding } from '../policy/finding';
import type { Report } from '../report/report';
import { Watchers } from '../state/watchers';
import { LiveCheck } from './live/live-check';
import { LiveFindings } from './live/live-findings';
import { Wakeup } from './live/wakeup';
import { Follower } from './reading/follower';
import { ScopeReplay } from './scopes/scope-replay';
import { reporting, Workspace } from './workspace';

/** Events can be lost, so the logs are read this often whether or not one comes. */
const IDLE_POLL_MS = 1000;
const BUSY_POLL_MS = 100;
const DEBOUNCE_MS = 20;

export interface WatchOptions extends ReportOptions {
  /** Ask the file system rather than wait for its events, which mounted volumes do not send. */
  readonly poll?: boolean | undefined;
  readonly failFast?: boolean | undefined;
  readonly signal: AbortSignal;
  readonly onReady: (globs: string[]) => void;
  /** With `continues`, the finding's text holds only the lines that have come since it was last told. */
  readonly onFinding: (finding: Finding, continues: boolean) => void;
}

function nearestExisting(folder: string): string {
  return existsSync(folder) || dirname(folder) === folder ? folder : nearestExisting(dirname(folder));
}

/** Judges the logs as they are written, from now until the signal. */
export function watch(options: WatchOptions): Promise<Report> {
  return reporting(async () => {
    const workspace = Workspace.enclosed(options);
    const { settings, request } = workspace;
    const check = new LiveCheck(settings);
    workspace.journal?.read(false);
    const own = new Watchers(settings.stateFolder).add();
    own?.entries.push(...(workspace.journal?.entries.filter(({ kind }) => kind === 'mark').slice(-1) ?? []));
    const journal = own ?? workspace.journal;
    const earlier = journal?.entries.length ?? 0;
    const scopes = new ScopeReplay(
      check,
      journal,
      (entry, position) => entry.kind === 'mark' && position >= earlier,
      check.openWindows,
    );
    const follower = new Follower(check, request, workspace.now(), {
      countsFirst: true,
      freshTimeline: (final) => scopes.freshTimeline(final),
    });

    let found = false;
    const live = new LiveFindings(check, (subject, violation, told) => {
      const finding = check.judge.findings.describeNow(subject, violation);
      const linesTold = told === 0 ? 0 : subject.record.text.slice(0, told).split('\n').length;
      found = true;
      options.onFinding({ ...finding, text: finding.text.split('\n').slice(linesTold).join('\n') }, told > 0);
    });

    const wakeup = new Wakeup();
    const watched = new Set<string>();
    const watcher = watchPaths([], {
      depth: 0,
      ignoreInitial: true,
      usePolling: options.poll ?? false,
      ignored: (path, stats) =>
        stats !== undefined && !stats.isDirectory() && !(stats.isFile() && request.globs.matching(path).length > 0),
    });
    // The timer reads the logs all the same when watching fails.
    watcher.on('all', wakeup.notify).on('error', wakeup.notify);
    options.signal.addEventListener('abort', wakeup.notify);
    options.onReady(request.globs.all.map(({ text }) => text));

    try {
      await check.attempt(async () => {
        while (!options.signal.aborted) {
          const began = performance.now();
          await follower.poll(false);
          check.release(false);
          const waiting = live.look(follower.pending.filter(check.isReady));
          if (found && options.failFast) break;
          const folders = [
            ...request.globs.wanted.map(({ root }) => nearestExisting(root)),
            ...(follower.listing?.files ?? []).map(({ path }) => dirname(path)),
          ];
          for (const folder of folders) if (watched.size < watched.add(folder).size) watcher.add(folder);
          await wakeup.wait(
            Math.max(DEBOUNCE_MS, Math.min(IDLE_POLL_MS, performance.now() - began)),
            waiting ? BUSY_POLL_MS : IDLE_POLL_MS,
          );
        }
        await follower.poll(true);
      });
      await check.attempt(() => check.release(true));
    } finally {
      own?.remove();
      await watcher.close();
    }
    return check.report({ partial: !options.signal.aborted });
  });
}
