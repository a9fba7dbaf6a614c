// What each column of a Parquet file holds.
import type { FileMetaData, SchemaElement, SchemaTree } from 'hyparquet';
import { cleanText } from '../cells/words';
import type { ReadOptions } from '../source';
import { arrowAnnotation, arrowFieldsOf, pandasAnnotation, pandasNotesOf, type Annotation } from './annotations';
import type { ParquetField } from './field';
import { isNamelessLevel, withIndexes } from './indexes';
import { parquetSchema } from './library';
import { periodOf } from './periods';

const PER_MILLISECOND: Readonly<Record<string, number>> = {
  MILLIS: 1,
  MICROS: 1e3,
  NANOS: 1e6,
  s: 1e-3,
  ms: 1,
  us: 1e3,
  ns: 1e6,
};

type Meaning = Omit<ParquetField, 'name' | 'title' | 'element'>;

/** Whether to read as a saved run did that heeded only pandas' zones and durations. New data follows its training file. */
export function ignoresAnnotations({ like, unannotated }: ReadOptions): boolean {
  return like ? like.format.kind === 'parquet' && !like.format.annotated : unannotated === true;
}

export function parquetFields(metadata: FileMetaData, rows: number, options: ReadOptions): ParquetField[] {
  const notes = pandasNotesOf(metadata);
  const inPandas = new Map(notes?.columns.map((column) => [column.field_name, column]));
  const nodes = parquetSchema(metadata).children;
  if (ignoresAnnotations(options)) {
    return nodes.map((node) => {
      const { zone, duration } = pandasAnnotation(inPandas.get(node.element.name));
      const field = fieldOf(node, { zone, duration });
      const isLeftOut = node.element.name.startsWith('__index_level_') && isNamelessLevel(field);
      return { ...field, isDuration: false, type: isLeftOut || isDuckInterval(field.element) ? undefined : field.type };
    });
  }
  const inArrow = new Map(arrowFieldsOf(metadata).map((field) => [field.name, arrowAnnotation(field)]));
  const fields = nodes.map((node) => {
    const [pandas, arrow] = [pandasAnnotation(inPandas.get(node.element.name)), inArrow.get(node.element.name)];
    const field = fieldOf(node, { ...pandas, ...arrow, zone: pandas.zone ?? arrow?.zone });
    return { ...field, isTimedelta: pandas.duration !== undefined };
  });
  return withIndexes(fields, notes, rows).map((field) => asWanted(field, options));
}

/** A pipeline may have been written for a period's counts, or without the intervals, and must keep working. */
function asWanted(field: ParquetField, { types, literal, takesNoDates }: ReadOptions): ParquetField {
  const told = types?.get(cleanText(field.title));
  if (field.period && (told ? told === 'numeric' : takesNoDates && !field.isIndex))
    return { ...field, type: 'integer' };
  const isInterval = field.interval !== undefined || isDuckInterval(field.element);
  return isInterval && literal && !told && !field.isIndex ? { ...field, type: undefined } : field;
}

/** Months, days and milliseconds, as DuckDB writes a duration. */
export const isDuckInterval = ({ converted_type, type_length }: SchemaElement): boolean =>
  converted_type === 'INTERVAL' && type_length === 12;

function fieldOf(node: SchemaTree, annotation: Annotation): ParquetField {
  const { element } = node;
  const meaning = node.children.length > 0 ? intervalOf(node, annotation) : meaningOf(element, annotation);
  return { name: element.name, title: element.name, element, ...meaning };
}

function intervalOf({ children }: SchemaTree, { interval: closed }: Annotation): Meaning {
  const ends = closed ? children.map((child) => fieldOf(child, {})) : [];
  return closed && ends.length === 2 && ends.every(({ type }) => type)
    ? { type: 'text', interval: { closed, ends } }
    : {};
}

function meaningOf(element: SchemaElement, annotation: Annotation): Meaning {
  if (element.repetition_type === 'REPEATED') return {};
  const { type, logical_type: logical, converted_type: converted = '' } = element;
  const [meaning, convertedUnit] = [logical?.type ?? converted.split('_')[0], converted.split('_')[1]];
  const ticks = PER_MILLISECOND[logical && 'unit' in logical ? logical.unit : convertedUnit];
  if (meaning === 'TIMESTAMP')
    return { type: 'timestamp', ticks, zone: annotation.zone?.replace(/^UTC$/, '') || undefined };
  if (type === 'INT96') return { type: 'timestamp' };
  if (meaning === 'DATE') return { type: 'date' };
  if (isDuckInterval(element)) return { type: 'time', isDuration: true };
  // fastparquet stores a duration as a time of day, in a unit of its own.
  if (meaning === 'TIME') return { type: 'time', ticks, isDuration: annotation.duration !== undefined };
  if (type === 'INT64' && annotation.duration)
    return { type: 'time', ticks: PER_MILLISECOND[annotation.duration], isDuration: true };
  const period = type === 'INT64' && annotation.period ? periodOf(annotation.period) : undefined;
  if (period) return { type: 'timestamp', period };
  if (meaning === 'DECIMAL' || meaning === 'FLOAT16' || type === 'FLOAT' || type === 'DOUBLE') return { type: 'float' };
  if (type === 'INT32' || type === 'INT64') return { type: 'integer' };
  if (type === 'BOOLEAN') return { type: 'boolean' };
  const isText = type === 'BYTE_ARRAY' ? /^(|STRING|UTF8|ENUM|JSON)$/.test(meaning) : meaning === 'UUID';
  return isText ? { type: 'text', isCategory: annotation.isCategory } : {};
}
