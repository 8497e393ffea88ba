import { isAbsolute, relative, sep } from 'node:path';

export function forwardSlashes(path: string): string {
  return sep === '/' ? path : path.replaceAll(sep, '/');
}

/** What reports call a file: its path from the project's root, or else from `cwd`, or else in full. */
export function displayName(path: string, root: string, cwd: string, mayClimb = false): string {
  const inside = (name: string) => !isAbsolute(name) && (mayClimb || !(name === '..' || name.startsWith(`..${sep}`)));
  const fromRoot = path.startsWith(root + sep) ? path.slice(root.length + 1) : relative(root, path);
  return forwardSlashes(inside(fromRoot) ? fromRoot || '.' : ([relative(cwd, path)].find(inside) ?? path));
}
