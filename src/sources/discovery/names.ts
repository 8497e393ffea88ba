import { isAbsolute, relative, sep } from 'node:path';

export function forwardSlashes(path: string): string {
  return sep === '/' ? path : path.replaceAll(sep, '/');
}

/** Windows takes no notice of the case of a name, and by default nor does macOS. */
export function ignoresCase(): boolean {
  return process.platform === 'win32' || process.platform === 'darwin';
}

/** The form in which names and paths are compared. It is never used to open a file. */
export function nameKey(path: string): string {
  return ignoresCase() ? path.toLowerCase() : path;
}

/** What reports call a file: its path from the project's root, or else from `cwd`, or else in full. */
export function displayName(path: string, root: string, cwd: string, mayClimb = false): string {
  const inside = (name: string) => !isAbsolute(name) && (mayClimb || !(name === '..' || name.startsWith(`..${sep}`)));
  const fromRoot = path.startsWith(root + sep) ? path.slice(root.length + 1) : relative(root, path);
  return forwardSlashes(inside(fromRoot) ? fromRoot || '.' : ([relative(cwd, path)].find(inside) ?? path));
}
