// Column names and labels are the user's text, and VS Code reads markup into most strings that it shows.

const ZERO_WIDTH_SPACE = '\u200b';

/** For a notification, which would turn `[text](command:…)` into a link that runs the command. */
export function withoutLinks(text: string): string {
  return text.replaceAll('](', `]${ZERO_WIDTH_SPACE}(`);
}

/** For a Quick Pick or a CodeLens, which would turn `$(name)` into an icon. */
export function withoutIcons(text: string): string {
  return text.replaceAll('$(', `$${ZERO_WIDTH_SPACE}(`);
}

/** For a hover. The editor's own `appendText` leaves addresses to become links, and keeps long lines from wrapping. */
export function escapeMarkdown(text: string): string {
  return text.replace(/\s+/g, ' ').replace(/[!-/:-@[-`{-~]/g, '\\$&');
}
