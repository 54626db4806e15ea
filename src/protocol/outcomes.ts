/** Whether a trial step left the iterate where it was. A saved output's outcomes are plain text. */
export function refused(outcome: string): boolean {
  return outcome === 'rejected' || outcome === 'invalid';
}
