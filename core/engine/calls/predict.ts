export const PREDICT_CALLS = {};
