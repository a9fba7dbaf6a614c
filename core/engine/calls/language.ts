export const LANGUAGE_CALLS = {};
