export const GUIDE_CALLS = {};
