import type { Finding } from './results.ts';

export const severities = ['error', 'warning', 'note'];

export function worstFirst(findings: readonly Finding[]): Finding[] {
  return [...findings].sort((a, b) => severities.indexOf(a.severity) - severities.indexOf(b.severity));
}
