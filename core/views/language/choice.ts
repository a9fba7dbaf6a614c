/** Something that a slot can hold. All of its text is plain, never Markdown. */
export interface Choice {
  readonly kind: 'column' | 'label' | 'file' | 'folder' | 'parameter' | 'function';
  readonly value: string | number | boolean | null;
  /** How a formula must write it, where that is the place. */
  readonly inFormula?: string;
  /** A few words beside the name. */
  readonly detail?: string;
  /** Paragraphs for the hover and the completion's details. */
  readonly about?: readonly string[];
}
