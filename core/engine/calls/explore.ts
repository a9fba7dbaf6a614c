export const EXPLORE_CALLS = {};
