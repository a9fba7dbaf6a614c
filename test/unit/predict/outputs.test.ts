import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { strFromU8, unzipSync } from 'fflate';
import { parquetReadObjects } from 'hyparquet';
import { beforeAll, describe, expect, it } from 'vitest';
import { openRun } from '../../../core/experiment/store/open';
import { readTable } from '../../../core/table/read';
import { predictToFile } from '../../../core/views/predict/output';
import { loadPredictor } from '../../../core/views/predict/predictor';
import { contentOf, fileOf, folder } from '../data/files';
import { near, predictCsv, store, train } from './runs';

const fixture = (name) => fileURLToPath(new URL(`../data/fixtures/formats/${name}`, import.meta.url));
const rowsOf = (count, row) => Array.from({ length: count }, (_, at) => row(at));

describe('the output', () => {
  let predictor;
  let outputs = 0;
  const written = async (input, ending, submission?) => {
    const output = join(folder, `written-${++outputs}.${ending}`);
    await predictToFile(predictor, input, output, { submission, threads: 1 });
    return output;
  };
  const NEW = 'id,items,zip,remark\n007,1,01234,=1+1\n12345678901234567890,8,99999,a <b> & _x0041_\n';

  beforeAll(async () => {
    const rows = rowsOf(40, (at) => ({ id: `r${at}`, items: at % 10, late: at % 10 > 2 ? 1 : 0 }));
    const { record } = await train(rows, {
      data: { target: 'late', id: 'id', positive: 0 },
      models: [{ type: 'DecisionTreeClassifier' }],
    });
    predictor = await loadPredictor(await openRun({ store, id: record.id }), undefined, true);
  });

  it('keeps text as text and numbers as numbers, in JSON Lines and Parquet', async () => {
    const expected = (whole) => [
      {
        id: '007',
        items: whole(1),
        zip: '01234',
        remark: '=1+1',
        prediction: whole(0),
        probability_0: 1,
        probability_1: 0,
      },
      {
        id: '12345678901234567890',
        items: whole(8),
        zip: '99999',
        remark: 'a <b> & _x0041_',
        prediction: whole(1),
        probability_0: 0,
        probability_1: 1,
      },
    ];
    const lines = readFileSync(await written(fileOf(NEW), 'jsonl'), 'utf8')
      .trim()
      .split('\n');
    expect(lines.map((line) => JSON.parse(line))).toEqual(expected(Number));
    const file = new Uint8Array(readFileSync(await written(fileOf(NEW), 'parquet'))).buffer;
    expect(await parquetReadObjects({ file })).toEqual(expected(BigInt));
  });

  it('has no formula in a workbook', async () => {
    const sheet = strFromU8(unzipSync(readFileSync(await written(fileOf(NEW), 'xlsx')))['xl/worksheets/sheet1.xml']);
    for (const text of ['007', '12345678901234567890', '=1+1', 'a &#60;b&#62; &#38; _x005F_x0041_'])
      expect(sheet).toContain(`>${text}</t>`);
    expect(sheet).toContain('<c r="B3"><v>8</v></c>');
    expect(sheet).not.toContain('<f>');
  });

  it.each(['xlsx', 'parquet', 'jsonl'])("in %s has the input's cells, whatever the input's format", async (ending) => {
    const expected = contentOf(await readTable(await written(fixture('orders.csv'), 'csv')));
    for (const input of ['orders.xlsx', 'orders.parquet', 'orders.jsonl'])
      expect(contentOf(await readTable(await written(fixture(input), ending)))).toEqual(expected);
  });

  it('keeps what JSON Lines nests, and the digits of a long number', async () => {
    const line = '{"id":12345678901234567890,"items":1,"more":{"a":[1,"2"]}';
    expect(readFileSync(await written(fileOf(`${line}}`, 'nested.jsonl'), 'jsonl'), 'utf8')).toContain(
      `${line},"prediction":0,`,
    );
  });

  it('can be a submission', async () => {
    const submitted = async (submission, input = NEW) =>
      readFileSync(await written(fileOf(input), 'csv', submission), 'utf8');
    expect(await submitted({})).toBe('id,late\n007,0\n12345678901234567890,1\n');
    expect(await submitted({ id: 'zip', probability: true })).toBe('zip,late\n01234,0\n99999,1\n');
    await expect(submitted({}, 'ID2,items\n1,2\n')).rejects.toThrow('no column "id"');
  });
});

describe('new data that is unlike the training data', () => {
  let model;
  const warningsFor = async (...lines) => {
    const { notes } = await predictCsv(model, ['rate,weight,size,city', ...lines].join('\n'));
    return notes.filter(({ level }) => level === 'warning').map(({ code, column }) => `${code} ${column}`);
  };

  beforeAll(async () => {
    const rows = rowsOf(200, (at) => ({
      rate: `${10 + (at % 50)}%`,
      weight: `${2 + (at % 7)} kg`,
      size: at % 3 ? 150 + (at % 40) : '',
      city: at % 2 ? 'Oslo' : 'Rome',
      y: at % 7,
    }));
    const steps = [{ type: 'SimpleImputer', params: { strategy: 'most_frequent' } }, { type: 'OneHotEncoder' }];
    ({ model } = await train(rows, { data: { target: 'y' }, steps, models: [{ type: 'Ridge' }] }));
  });

  it.each([
    ['like it', '30%,5 kg,170,Oslo', []],
    ['without its units', '30,5,170,Oslo', []],
    ['with gaps where training had many', '30%,5 kg,,Oslo', []],
    ['in another unit', '30%,500 lb,170,Oslo', ['changed-unit weight']],
    ['in fractions', '0.3,5 kg,170,Oslo', ['changed-scale rate']],
    ['on another scale', '30%,5 kg,1.7,Oslo', ['changed-scale size']],
    ['with new gaps', '30%,5 kg,170,', ['changed-gaps city']],
  ])('%s', async (_, line, expected) => {
    expect(await warningsFor(line, line, line, line)).toEqual(expected);
  });

  it('is not one odd row', async () => {
    expect(await warningsFor('30%,5 kg,170,', ...rowsOf(3, () => '30%,5 kg,170,Oslo'))).toEqual([]);
  });
});

describe('new data is read as the training data was', () => {
  it('with its notations, spellings and pooled classes', async () => {
    const rows = rowsOf(60, (at) => ({
      lap: `${20 + at}:00`,
      pay: `${at % 7}K`,
      paid: ['Yes', 'no', 'Yes', 'no', 'YES'][at % 5],
      y: 60 * (20 + at) + 1000 * (at % 7),
    }));
    const data = { target: 'y', interpret: true, merge_spellings: ['paid'] };
    const { model } = await train(rows, {
      data,
      steps: [{ type: 'OneHotEncoder' }],
      models: [{ type: 'LinearRegression' }],
    });
    const { predictions, notes } = await predictCsv(model, 'lap,pay,paid\n21:30,0.002M,NO\n');
    expect([near(predictions), notes.filter(({ level }) => level === 'warning')]).toEqual([[1290 + 2000], []]);

    const classes = rowsOf(60, (at) => ({ x: at, y: at < 20 ? `rare${at}` : at < 40 ? 'a' : 'b' }));
    const pooled = await train(classes, {
      data: { target: 'y', pool_classes: 5 },
      models: [{ type: 'DecisionTreeClassifier' }],
    });
    expect((await predictCsv(pooled.model, 'x,y\n1,never seen\n30,a\n')).scores.metrics.accuracy).toBe(1);
  });

  it('as labels, where the model took it so', async () => {
    const rows = rowsOf(60, (at) => ({ engine: `${1000 + 200 * (at % 3)} CC`, y: [5, 1, 9][at % 3] }));
    const { model } = await train(rows, {
      data: { target: 'y' },
      steps: [{ type: 'OneHotEncoder' }],
      models: [{ type: 'LinearRegression' }],
    });
    expect(near((await predictCsv(model, 'engine\n1200 CC\n1400 CC\n')).predictions)).toEqual([1, 9]);
  });
});
