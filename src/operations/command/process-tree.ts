import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { sleep } from '../settle';

const GRACE_MS = 2000;

/** Each running process with its parent and its group. Slim containers have /proc but no `ps`; macOS has only `ps`. */
function processes(): [pid: number, parent: number, group: number][] {
  const rows =
    process.platform === 'linux'
      ? readdirSync('/proc')
          .filter((name) => /^\d+$/.test(name))
          .map((pid) => {
            try {
              return readFileSync(`/proc/${pid}/stat`, 'latin1').replace(/\(.*\)/s, '');
            } catch {
              return '';
            }
          })
      : (spawnSync('ps', ['-A', '-o', 'pid=,state=,ppid=,pgid='], { encoding: 'utf8' }).stdout ?? '').split('\n');
  return rows.flatMap((row) => {
    const [pid, state, parent, group] = row.trim().split(/\s+/);
    return group === undefined || state?.startsWith('Z') ? [] : [[Number(pid), Number(parent), Number(group)]];
  });
}

/** The running processes that descend from these, or are in a group that one of them leads. */
function treeOf(roots: readonly number[]): number[] {
  const all = processes();
  const tree = new Set(roots);
  for (const member of tree)
    for (const [pid, parent, group] of all) if (parent === member || group === member) tree.add(pid);
  return all.flatMap(([pid]) => (tree.has(pid) ? pid : []));
}

export function signalIfRunning(pid: number, signal: NodeJS.Signals): void {
  try {
    process.kill(pid, signal);
  } catch {
    // It has ended already.
  }
}

/** Asks a process and all that it started to end, and kills those that have not done so soon. False if any may be left. */
export async function stopTree(root: number): Promise<boolean> {
  if (process.platform === 'win32') {
    if (spawnSync('taskkill', ['/pid', String(root), '/t', '/f']).status === 0) return true;
    signalIfRunning(root, 'SIGKILL');
    return false;
  }
  let tree = treeOf([root]);
  // Where processes cannot be listed, only the command itself is known.
  const isListed = tree.length > 0 || processes().length > 0;
  if (!isListed) signalIfRunning(root, 'SIGKILL');
  for (const signal of ['SIGTERM', 'SIGKILL'] as const) {
    for (const pid of tree) signalIfRunning(pid, signal);
    for (const began = performance.now(); tree.length > 0 && performance.now() - began < GRACE_MS; ) {
      await sleep(25);
      tree = treeOf([root, ...tree]);
    }
  }
  return isListed && tree.length === 0;
}
