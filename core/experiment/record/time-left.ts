/** As coarse as the estimate deserves: `about 20 s left`, `about 3 min left`. */
export function formatTimeLeft(seconds: number): string {
  if (seconds < 5) return 'a few seconds left';
  if (seconds < 55) return `about ${seconds < 20 ? 5 * Math.round(seconds / 5) : 10 * Math.round(seconds / 10)} s left`;
  if (seconds < 5400) return `about ${Math.round(seconds / 60)} min left`;
  return `about ${Math.round(seconds / 1800) / 2} h left`;
}
