export interface Prediction {
  /** Predicted values, or indexes into the training set's classes. */
  readonly values: Float64Array;
  /** Row-major, rows × classes. */
  readonly probabilities?: Float64Array;
  /** For classifiers without probabilities. Row-major, rows × classes; with two classes, one score a row for the second. */
  readonly decision?: Float64Array;
}
