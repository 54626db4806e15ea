/** For a notification that quotes a file or its name, since the editor turns [text](command:...) into a live link. */
export function withoutLinks(text: string): string {
  return text.replaceAll('](', '] (');
}
