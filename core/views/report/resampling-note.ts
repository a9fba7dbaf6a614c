// Panels import this, so nothing here may need Node.
import type { RunRecord } from '../../experiment/record/record';
import { DEPENDENT_ROWS } from '../../learn/evaluation/metrics/differences';
import type { PairedDifference } from './bootstrap';

/** How an interval dealt with rows that are not independent. Undefined for a plain split. */
export function resamplingNote(
  { validation }: Pick<RunRecord, 'validation'>,
  { resampled }: Pick<PairedDifference, 'resampled'>,
): string | undefined {
  if (resampled === 'groups') return 'The interval resamples whole groups, whose rows go right and wrong together.';
  if (resampled === 'blocks') return 'The interval resamples blocks of time, whose rows go right and wrong together.';
  // The first release did not save the groups.
  return validation?.kind === 'group' ? DEPENDENT_ROWS : undefined;
}
