// How a remark about a table differs from a cell of it.

const HEADING =
  'sources?|data source|notes?|n\\.?b\\.?|key|legend|remarks?|quellen?|anmerkung(?:en)?|hinweis|stand|fuente|fonte|notas?|remarques?|bron|källa|źródło|источник|примечание|出典|注|资料来源';
const MARKED = new RegExp(
  `^(?:(?:${HEADING})(?: \\d+)? ?[:：]|[*†‡¹²³©※]+ ?\\p{L}{2}|[([]\\w[)\\]] \\p{L}|(?:generated|exported|printed|downloaded|last updated|copyright)[ :])`,
  'iu',
);

/** It opens as a footnote does: `Source:`, `* provisional`, `(1) Estimated`. */
export function isMarkedNote(text: string): boolean {
  return MARKED.test(text);
}

/** Three words or more, mostly in lower case, as a long name's are not. */
export function isProse(text: string): boolean {
  const words = text.split(' ');
  return words.length >= 3 && words.filter((word) => /^\p{Ll}/u.test(word)).length > words.length / 2;
}
