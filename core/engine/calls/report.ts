export const REPORT_CALLS = {};
