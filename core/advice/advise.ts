import type { Finding } from '../record/record';

export function advise(_evidence: object): Finding[] {
  return [];
}
