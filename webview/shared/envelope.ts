/** What every panel and its host exchange. A panel's own messages travel inside `message`. */
export type ToHost<Message> =
  | { readonly kind: 'ready' }
  | { readonly kind: 'save'; readonly name: string; readonly format: SaveFormat; readonly content: string }
  | { readonly kind: 'message'; readonly message: Message };

export type ToPage<Message> =
  { readonly kind: 'target'; readonly target: unknown } | { readonly kind: 'message'; readonly message: Message };

/** The content of a PNG file is in base 64. */
export type SaveFormat = 'png' | 'csv';
