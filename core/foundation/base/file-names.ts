export const PIPELINE_SUFFIX = '.mlpipe.json';

/** The folder, beside a pipeline file, that holds its runs. */
export const STORE_FOLDER = '.mlpipe';
