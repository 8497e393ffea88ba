import { type Notice, reasonOf } from '../trouble';

export function unreadable(source: string, error: unknown): Notice {
  const message = `${source} cannot be read: ${reasonOf(error)}. Make it readable, or leave it out with "!${source}".`;
  return { code: 'unreadable', source, message };
}

export function unlistable(source: string, error: unknown): Notice {
  const message = `The folder ${source} cannot be listed: ${reasonOf(error)}. Make it readable or, if it holds no log, leave it out with "!${source}".`;
  return { code: 'unreadable', source, message };
}

export function hiddenFiles(glob: string, source: string, count: number): Notice {
  const others = count > 1 ? ` The same goes for ${count - 1} more.` : '';
  const message = `${source} was not read, as the wildcards of "${glob}" match no name that starts with a dot.${others} Name it in a glob of its own, or leave it out with "!${source}".`;
  return { code: 'hidden-files', source, message };
}

export function notAFile(source: string): Notice {
  const message = `${source} is a pipe, socket or device, and was skipped. To check a stream, pipe it to "logcheck scan -".`;
  return { code: 'not-a-file', source, message };
}

export function aFolder(source: string): Notice {
  const message = `${source} is a folder, not a log. For the logs in it, write "${source}/**/*.log"; or leave it out with "!${source}".`;
  return { code: 'folder', source, message };
}

export function brokenLink(source: string): Notice {
  return { code: 'broken-link', source, message: `${source} is a link to a file that does not exist.` };
}

export function deleted(source: string): Notice {
  return { code: 'deleted', source, message: `${source} was deleted, so what was added to it cannot be checked.` };
}

export function rewritten(source: string): Notice {
  const message = `${source} was truncated, overwritten or replaced, so all of it was read. What it lost cannot be checked.`;
  return { code: 'rewritten', source, message };
}

export function sameBytes(source: string): Notice {
  const message = `${source} was touched or written again, and holds the same bytes as before. They have timestamps, so they were taken as old. If the application's clock is fixed, delete the log before "logcheck start".`;
  return { code: 'same-bytes', source, message };
}

export function assumedRotation(source: string, live: string): Notice {
  const message = `${source} was read, as it seems to be a part of ${live}. If it is another log, leave it out with "!${source}".`;
  return { code: 'assumed-rotation', source, message };
}
