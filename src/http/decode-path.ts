/** Percent-decodes a path or a part of one. Text that is not valid percent-encoding stands for itself. */
export function decodePath(path: string): string {
  if (!path.includes('%')) return path;
  try {
    return decodeURIComponent(path);
  } catch {
    return path;
  }
}
