/** By the byte-order mark, or without one by the zero byte that UTF-16 puts beside every ASCII character. */
export function detectEncoding(bytes: Uint8Array): 'utf-8' | 'utf-16le' | 'utf-16be' {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  const start = bytes.subarray(0, 4096);
  const zeros = [0, 0];
  start.forEach((byte, k) => (zeros[k % 2] += Number(byte === 0)));
  if (Math.abs(zeros[1] - zeros[0]) <= start.length / 16) return 'utf-8';
  return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be';
}

export function lineAt(text: string, position: number): number {
  return text.slice(0, position).split('\n').length;
}
