import { describe, expect, it } from 'vitest';
import { createPipeline } from '../../../core/experiment/guide/setup';
import { requirePipeline } from '../../../core/experiment/pipeline/parse';
import { readOptionsOf } from '../../../core/experiment/pipeline/read-options';
import { loadDataset } from '../../../core/experiment/dataset/dataset';
import { csv, project } from '../../support/project';
import { cellsOf, read, readColumn, warningsOf } from './files';

const cells = (text) => text.split('|');

describe('cells that mean numbers', () => {
  it.each([
    ['2273 CC|1148 cc|998CC', [2273, 1148, 998]],
    ['10,000+|500+|0|1,000,000+', [10_000, 500, 0, 1_000_000]],
    ['1 year|2 years|10+ years', [1, 2, 10]],
    ['$12/hr|$9.50/hr|$30/hr', [12, 9.5, 30]],
    ['61,5 m²|100 m²|7,25 m²', [61.5, 100, 7.25]],
    ['5 m/s|-7 m/s|9 m/s', [5, -7, 9]],
    ['300 K|273 K|310 K', [300, 273, 310]],
    ['€2.1M|€925K|€0|€1.1M', [2_100_000, 925_000, 0, 1_100_000]],
    ['950|870|12|1.2k', [950, 870, 12, 1200]],
    ['$1.5 billion|$20 million|-$3bn', [1.5e9, 2e7, -3e9]],
    ['Rs. 5.5 Lakh|Rs. 1 Crore|Rs. 90,000', [550_000, 1e7, 90_000]],
    ['06:15|17:30|00:00', [6.25, 17.5, 0]],
    ['6:15 AM|12:30 am|5 pm', [6.25, 0.5, 17]],
    ['06:15:00|23:00:36|12:00:00', [6.25, 23.01, 12]],
    ['0:37:20|1:02:03|58:12', [2240, 3723, 3492]],
    ['1:23.5|1:19.25|0:59.0', [83.5, 79.25, 59]],
    ['2h 30m|45m|1d 1s', [9000, 2700, 86_401]],
    ['PT1H30M|P1DT2S|PT20S', [5400, 86_402, 20]],
    ['1 days 02:00:00|0 days 00:00:05|-1 days +23:00:00', [93_600, 5, -3600]],
  ])('%s', async (written, values) => {
    const column = await readColumn(cells(written));
    expect([column.type, column.cells, column.warnings]).toEqual(['numeric', values, []]);
  });

  it.each([
    '1|2|3+|3+|1|2|3+|3+',
    '5A|7A|9A',
    '34B|36B|38B',
    '5m|10m|20m',
    '5k|10k|100m|400m',
    '4th|5th|6th',
    '12 Main Street|4 High Road|9 Elm Way',
    '007 XL|008 XL|009 XL',
    '36 months|60 months|36 months',
    '512 MB|1 GB|2 GB|256 MB',
    '2:1|0:0|3:2',
    '16:9|4:3|16:10|21:9',
  ])('but %s are labels', async (written) => {
    expect((await readColumn(cells(written))).cells).toEqual(cells(written));
  });

  it('reads a few cells in another unit as missing, and says so', async () => {
    const column = await readColumn([...Array.from({ length: 40 }, (_, at) => `${at + 1} kmpl`), '26 km/kg']);
    expect(column.cells.slice(-2)).toEqual([40, null]);
    expect(column.warnings).toMatchObject([{ code: 'stray-words', lines: [42] }]);
  });
});

describe('dates', () => {
  const days = Array.from({ length: 12 }, (_, at) => `2023${String(at + 1).padStart(2, '0')}15`);

  it('may be compact', async () => {
    expect((await readColumn(['20220315T000000', '20231112T0930Z'])).cells).toEqual([
      '2022-03-15',
      '2023-11-12 09:30:00',
    ]);
    expect((await readColumn(days)).cells.slice(0, 2)).toEqual(['2023-01-15', '2023-02-15']);
  });

  it('are not a counter that starts with a year, nor numbers of which one is no date', async () => {
    expect((await readColumn(Array.from({ length: 25 }, (_, at) => 20230101 + at))).type).toBe('numeric');
    expect((await readColumn([...days, '20231345'])).type).toBe('numeric');
  });

  it('keep the hour that was written, unless the model learned them in UTC', async () => {
    const written = ['2024-05-02T12:56:00+09:00', '2024-12-06 22:29 EST'];
    const [local, utc] = [await readColumn(written), await readColumn(written, { literal: true })];
    expect(local.cells).toEqual(['2024-05-02 12:56:00', '2024-12-06 22:29:00']);
    expect(utc.cells).toEqual(['2024-05-02 03:56:00', '2024-12-07 03:29:00']);
    for (const { source, cells } of [local, utc])
      expect(
        (await readColumn(written, { type: 'date', like: { format: source.format, names: ['n', 'x'] } })).cells,
      ).toEqual(cells);
  });
});

describe('NA', () => {
  const second = async (text, options?) => cellsOf((await read(text, options)).table.columns[1]);

  it('is a label among codes, also in new data that has no other', async () => {
    const { format, table } = await read('a,b\n1,EU\nNA,NA\n3,AS\n');
    expect(table.columns.map(cellsOf)).toEqual([
      [1, null, 3],
      ['EU', 'NA', 'AS'],
    ]);
    expect(
      await second('a,b\n1,NA\n', { types: new Map([['b', 'categorical']]), like: { format, names: ['a', 'b'] } }),
    ).toEqual(['NA']);
    expect(await second('a,b\n1,DE\n2,NA\n3,ZA\n')).toEqual(['DE', 'NA', 'ZA']);
  });

  it.each([
    ['among words', 'a,b\n1,red\n2,NA\n3,blue\n', {}],
    ['among answers', 'a,b\n1,NO\n2,NA\n3,SI\n', {}],
    ['among letters', 'a,b\n1,M\n2,NA\n3,F\n', {}],
    ['in a file that marks its gaps so', 'a,b\nNA,RL\n2,NA\n3,RM\n', {}],
    ['where it is listed', 'a,b\n1,EU\n2,NA\n3,AS\n', { missing: { b: ['NA'] } }],
  ])('is a gap %s', async (_, text, options) => {
    expect((await second(text, options))[1]).toBeNull();
  });
});

it("takes a column's own markers for gaps, and no other's", async () => {
  const { table } = await read('a,b,c\n-999.0,-999,unknown\n1,2,red\n', { missing: { a: [-999], c: ['unknown'] } });
  expect(table.columns.map(cellsOf)).toEqual([
    [null, 1],
    [-999, 2],
    [null, 'red'],
  ]);
});

describe('one cause gives one warning', () => {
  const rows = Array.from({ length: 30 }, (_, at) => [at, at + 0.5, at * 2.5, at * 3.5].join());

  it('for a header of three rows', async () => {
    const source = await read(['area,a,b,c', 'unit,1,1,2', 'side,left,right,left', ...rows].join('\n'));
    expect([source.table.rows, source.lines[0]]).toEqual([30, 4]);
    expect(warningsOf(source)).toMatchObject([{ code: 'units-row', lines: [2, 3] }]);
  });

  it('for a line of words, or one word in many columns, but not for slips that differ', async () => {
    const withRows = async (...more) => warningsOf(await read(['a,b,c,d', ...rows, ...more, ...rows].join('\n')));
    expect(await withRows('w,x,y,z')).toMatchObject([
      { message: expect.stringContaining('3 other columns: "b", "c" and "d"') },
    ]);
    expect(await withRows('lost,1,1,1', '1,lost,1,1', '1,1,lost,1')).toHaveLength(1);
    expect(await withRows('x,1,1,1', '1,y,1,1', '1,1,z,1')).toHaveLength(3);
  });
});

describe('a pipeline file', () => {
  const TABLE = csv(60, (draw, at) => ({
    engine: `${1000 + 7 * at} CC`,
    lap: `0:${20 + (at % 30)}:00`,
    y: draw.normal(),
  }));
  const typesUnder = async (settings) => {
    const text = JSON.stringify({ ...settings, data: { path: 'a.csv', target: 'y', ...settings.data } });
    const { table } = await read(TABLE, readOptionsOf(requirePipeline({ path: 'a.mlpipe.json', text })));
    return table.columns
      .slice(0, 2)
      .map(({ type }) => (type === 'numeric' ? 'numbers' : 'labels'))
      .join();
  };
  const models = [{ type: 'Ridge' }];
  const encoder = { type: 'OneHotEncoder' };

  it.each([
    ['leaves the models to the defaults', {}, 'numbers,numbers'],
    ['could not use labels', { models, steps: [{ type: 'SimpleImputer' }] }, 'numbers,numbers'],
    ['encodes whatever is labels', { models, steps: [encoder] }, 'labels,labels'],
    ['encodes one column', { models, steps: [{ ...encoder, columns: ['lap'] }] }, 'numbers,labels'],
    ['filters by a label', { data: { filter: [{ column: 'engine', op: '!=', value: '1007 CC' }] } }, 'labels,numbers'],
    ['asks for one type', { models, steps: [encoder], data: { types: { engine: 'numeric' } } }, 'numbers,labels'],
    ['asks to interpret', { models, steps: [encoder], data: { interpret: true } }, 'numbers,numbers'],
    ['asks not to', { data: { interpret: false } }, 'labels,labels'],
  ])('that %s', async (_, settings, types) => {
    expect(await typesUnder(settings)).toBe(types);
  });
});

describe('the guided flow', () => {
  async function guided(row) {
    const source = await createPipeline(
      { path: project({ 'a.csv': csv(300, row) }).path('a.csv'), target: 'y' },
      { effort: 'quick' },
    );
    const pipeline = requirePipeline(source);
    return { data: pipeline.data, dataset: await loadDataset(pipeline, source) };
  }

  it('merges the spellings of a word, but not genotypes', async () => {
    const { data, dataset } = await guided((draw) => ({
      x: draw.normal(),
      gene: draw.pick('AA', 'Aa', 'aa'),
      y: draw.pick('Yes', 'Yes', 'Yes', 'yes', 'no', 'no', 'no', 'NO', 'No.'),
    }));
    expect([data.merge_spellings, data.interpret, dataset.classes]).toEqual([['y'], undefined, ['Yes', 'no']]);
  });

  it('says that it interprets, so that its file reads as its survey did', async () => {
    const { data, dataset } = await guided((draw) => ({
      x: draw.normal(),
      kind: draw.pick('a', 'b'),
      y: `€${1 + draw.below(900)}K`,
    }));
    expect([data.interpret, dataset.task]).toEqual([true, 'regression']);
  });

  it('pools many rare classes, and filters out a stray one', async () => {
    const common = (at) => (at % 2 ? 'a' : 'b');
    const many = await guided((draw, at) => ({ x: draw.normal(), y: at < 60 ? `rare${at >> 1}` : common(at) }));
    expect([many.data.pool_classes, many.dataset.classes, many.dataset.usable.rows.length]).toEqual([
      5,
      ['(other)', 'a', 'b'],
      300,
    ]);
    const few = await guided((draw, at) => ({ x: draw.normal(), y: at < 2 ? 'rare' : common(at) }));
    expect([few.data.pool_classes, few.dataset.classes]).toEqual([undefined, ['a', 'b']]);
  });
});
