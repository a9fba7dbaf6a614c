export const RUN_CALLS = {};
