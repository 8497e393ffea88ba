/** Something worth knowing about a check, or a reason why it is incomplete. Programs match the code; people read the message. */
export interface Notice {
  readonly code: string;
  readonly source?: string | undefined;
  readonly message: string;
}

/** An expected mistake or mishap. Its message names the place and the mend, so it is shown without a stack. */
export class Trouble extends Error implements Notice {
  override readonly name = 'Trouble';

  constructor(
    readonly code: string,
    message: string,
  ) {
    super(message);
  }
}

const REASONS: Readonly<Record<string, string | undefined>> = {
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  ENOENT: 'it does not exist',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EROFS: 'the file system is read-only',
  EISDIR: 'it is a folder',
  ENOTDIR: 'a part of its path is not a folder',
  EEXIST: 'a file is in the way',
  ELOOP: 'its symbolic links form a loop',
  EBUSY: 'another program has locked it',
  EIO: 'the device reported an input/output error',
};

export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** Why a call to the system failed, in plain words. */
export function reasonOf(error: unknown): string {
  return REASONS[codeOf(error) ?? ''] ?? (error as Error).message;
}
