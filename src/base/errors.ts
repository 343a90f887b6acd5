/** A problem with the input or the environment. Its message is complete, so no stack trace is printed. */
export class MbtreeError extends Error {
  override name = "MbtreeError";
}

/** The request itself is wrong: a missing argument, an unknown name, options that contradict each other. */
export class UsageError extends MbtreeError {
  override name = "UsageError";
}

const SYSTEM_CAUSES: Record<string, string> = {
  ENOENT: "no such file or folder",
  EACCES: "permission denied",
  EPERM: "permission denied",
  EISDIR: "it is a folder, not a file",
  ENOTDIR: "a part of the path is a file, not a folder",
  EEXIST: "a file is in the way",
  ENOSPC: "the disk is full; free some space and run again",
  EDQUOT: "the disk quota is used up; free some space and run again",
  EFBIG: "a file is larger than the system allows",
  EROFS: "the file system is read-only",
  ENAMETOOLONG: "the path is too long",
};

/** The error as one that a user can act on, or undefined when it is a bug of ours. */
export function asUserError(error: unknown): MbtreeError | undefined {
  if (error instanceof MbtreeError) return error;
  const { code, syscall, path } = (error ?? {}) as NodeJS.ErrnoException;
  if (!code || !syscall) return undefined;
  return new MbtreeError(`${path ?? `Cannot ${syscall}`}: ${SYSTEM_CAUSES[code] ?? code}`, { cause: error });
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
