// The words that people, spreadsheets and pandas put on a row that sums up others. A word only nominates its row.

/** `all` is the margin of a pivot table, which may hold sums or means. */
export type Statistic = 'sum' | 'all' | 'mean' | 'median' | 'min' | 'max' | 'std' | 'count';

export interface SummaryLabel {
  readonly text: string;
  readonly statistic: Statistic;
  /** The word stands alone, as in `Total:` but not in `East Total`. */
  readonly isBare: boolean;
}

const WORDS: Readonly<Record<Statistic, string>> = {
  mean: 'averages?|avg|means?|mittelwert|durchschnitt|moyenne|promedio|m[eé]dia|gemiddelde|średnia|průměr|átlag|medel(?:värde)?|keskiarvo|ortalama|среднее|平均值?|평균',
  all: 'all|overall|grand total|gesamtergebnis|total g[eé]n[eé]ral|total geral|totale complessivo|eindtotaal|общий итог|総計|总计|총합계',
  sum:
    '(?:sub|sous)?[- ]?tota(?:l|ls|le|li|les|ux|al|lt)|sum|sums|summe|summa|suma|soma|somme|somma|(?:ins)?gesamt(?:summe)?|(?:teil)?ergebnis|zwischensumme|' +
    'razem|ogółem|celkem|spolu|összesen|yhteensä|i alt|toplam|ukupno|jumlah|tổng(?: cộng)?|σύνολο|итого?|всего|сумма|всього|разом|المجموع|الإجمالي|סה"כ|कुल|รวม|' +
    '合計|合计|小計|小计|總計|集計|汇总|합계|소계|총계',
  median: 'm[eé]dian[ae]?|медиана',
  min: 'min|m[ií]nim(?:um|o)',
  max: 'max|m[aá]xim(?:um|o)',
  std: 'std|sd|st(?:d|andard)?\\.? ?dev(?:iation)?',
  count: 'count|n|anzahl',
};
/** These also label groups, beside the group's name. */
const WITH_NAMES: readonly string[] = ['mean', 'all', 'sum'];
/** Longer text is a sentence that happens to hold such a word. */
const LONGEST_LABEL = 80;

const PATTERNS = Object.entries(WORDS).map(([statistic, words]) => ({
  statistic: statistic as Statistic,
  bare: new RegExp(`^\\P{L}*(?:${words})\\P{L}*$`, 'iu'),
  named: WITH_NAMES.includes(statistic)
    ? new RegExp(`^\\P{L}*(?:${words})[ :]| (?:${words})\\P{L}*$`, 'iu')
    : undefined,
}));
const ANY_WORD = new RegExp(`(?<![a-z])(?:${Object.values(WORDS).join('|')})(?![a-z])`, 'i');

export function summaryLabelOf(text: string): SummaryLabel | undefined {
  if (text.length > LONGEST_LABEL || !ANY_WORD.test(text)) return undefined;
  const bare = PATTERNS.find((pattern) => pattern.bare.test(text));
  const found = bare ?? PATTERNS.find((pattern) => pattern.named?.test(text));
  return found && { text, statistic: found.statistic, isBare: bare !== undefined };
}
