import type { LoadOptions } from '../../experiment/dataset/dataset';

/** What the caller allows an explanation to use. */
export interface Access extends Pick<LoadOptions, 'readTable' | 'signal'> {
  /** Whether the user's own steps may run. Default: true. */
  readonly trusted?: boolean;
  readonly threads?: number;
}
