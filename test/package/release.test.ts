// What a user gets from a fresh clone of the last commit, tried outside the checkout. It needs git and the npm registry.
import { execFile } from 'node:child_process';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import * as path from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { listFiles, PackageManager } from '@vscode/vsce';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { npmCommand, ROOT } from '../../scripts/processes.mjs';

const isWindows = process.platform === 'win32';
const scratch = fs.realpathSync(fs.mkdtempSync(path.join(tmpdir(), 'mlpipe release ')));
const clone = path.join(scratch, 'clone');
// Holds the commit under test on a branch, even where the checkout is shallow or detached.
const origin = fs.mkdtempSync(path.join(tmpdir(), 'mlpipe-origin-'));
const gitUrl = `git+${pathToFileURL(origin)}`;

// The npm that runs these tests tells its children where this checkout is.
const inherited = Object.entries(process.env).filter(
  ([name]) => !/^npm_(config_local_prefix|package_|lifecycle_)/i.test(name),
);

// A git install runs the install script of keytar, which vsce can do without. These keep it from downloading anything.
const REGISTRY_ONLY = {
  npm_config_build_from_source: 'true',
  npm_config_nodedir: path.join(scratch, 'no-headers'),
  npm_config_audit: 'false',
  npm_config_prefer_offline: 'true',
};

async function run(cwd, command, args, env = {}) {
  const options = { cwd, env: { ...Object.fromEntries(inherited), ...REGISTRY_ONLY, ...env }, maxBuffer: 1 << 26 };
  return (await promisify(execFile)(command, args, options)).stdout;
}

const npm = (cwd, args, env?) => run(cwd, ...npmCommand(args), env);

function newProject(name) {
  const folder = path.join(scratch, name);
  fs.cpSync(path.join(ROOT, 'samples'), folder, { recursive: true, filter: (file) => !file.endsWith('.mlpipe') });
  fs.writeFileSync(path.join(folder, 'package.json'), '{ "private": true }');
  return folder;
}

async function expectWorkingCommand(mlpipe) {
  const record = JSON.parse(await mlpipe('train', 'houses.csv', '--target', 'price', '--threads', '2', '--json'));
  expect(record.models.filter(({ status }) => status !== 'ok')).toEqual([]);
  expect(record.models.find(({ name }) => name === record.best).test.r2).toBeGreaterThan(0.8);
  expect((await mlpipe('predict', record.id, 'houses.csv')).split(/\r?\n/)[0]).toMatch(/,prediction$/);
  await mlpipe('export', record.id, '--to', 'html', '--out', 'report.html');
}

const API_USE = `const run = await runPipeline('log-target.mlpipe.json', { threads: 2 });
const model = await loadModel(run.record.id);
const house = { district: 'Harbour', kind: 'flat', area_m2: 60, bedrooms: 2, garden_m2: 0, year_built: 1990, condition: 'good', km_to_station: 1 };
const [{ prediction }] = await model.predict([house]);
console.log(JSON.stringify(prediction));`;

async function expectWorkingApi(project) {
  const names = '{ loadModel, runPipeline }';
  fs.writeFileSync(path.join(project, 'use.mjs'), `import ${names} from 'mlpipe';\n${API_USE}`);
  fs.writeFileSync(
    path.join(project, 'use.cjs'),
    `const ${names} = require('mlpipe');\n(async () => { ${API_USE} })();`,
  );
  for (const script of ['use.mjs', 'use.cjs']) {
    // The formula that generates houses.csv prices this one at about 331,000.
    expect(Number(await run(project, process.execPath, [script])) / 331_000).toBeCloseTo(1, 1);
  }
  fs.copyFileSync(path.join(project, 'use.mjs'), path.join(project, 'use.mts'));
  const tsc = path.join(ROOT, 'node_modules/typescript/bin/tsc');
  await run(project, process.execPath, [tsc, 'use.mts', '--noEmit', '--strict', '--module', 'nodenext']);
}

beforeAll(async () => {
  await run(origin, 'git', ['init', '--bare', '--initial-branch=main']);
  await run(origin, 'git', ['fetch', '--update-shallow', ROOT, 'HEAD:main']);
  await run(scratch, 'git', ['clone', origin, clone]);
});
afterAll(() =>
  [scratch, origin].forEach((folder) => fs.rmSync(folder, { recursive: true, force: true, maxRetries: 5 })),
);

describe('in a fresh clone', () => {
  test.skipIf(isWindows)('npm start prints a leaderboard, then opens the samples with the extension', async () => {
    const bin = path.join(scratch, 'bin');
    fs.mkdirSync(bin);
    fs.writeFileSync(path.join(bin, 'code'), '#!/bin/sh\nprintf "code was given: %s\\n" "$@"\n', { mode: 0o755 });
    const output = await npm(clone, ['start'], { PATH: `${bin}${path.delimiter}${process.env.PATH}` });
    expect(output).toMatch(/Random forest +0\.\d{4}[^]*Baseline +0\.5000/);
    expect(output).toContain(`code was given: --extensionDevelopmentPath=${clone}\ncode was given: ${clone}/samples\n`);
  });

  test('npm run package writes one .vsix, with no development files', async () => {
    await npm(clone, ['run', 'package']);
    expect(fs.readdirSync(clone).filter((file) => file.endsWith('.vsix'))).toHaveLength(1);
    const files = await listFiles({ cwd: clone, packageManager: PackageManager.None });
    expect(files.filter((file) => /\.(ts|map)$|^(test|scripts|core|node_modules)\/|\.mlpipe\//.test(file))).toEqual([]);
    const mentioned = fs
      .readFileSync(path.join(clone, 'package.json'), 'utf8')
      .match(/media\/[\w/.-]+|dist\/[\w-]+\.json/g);
    const needed = [
      'extension.js',
      'engine.js',
      'worker.js',
      'side-worker.js',
      'cli.js',
      'vendor/mcp.js',
      'webview/report.js',
      'THIRD-PARTY-NOTICES.txt',
    ];
    expect(files).toEqual(expect.arrayContaining([...mentioned!, ...needed.map((file) => `dist/${file}`), 'LICENSE']));
    expect(await run(clone, 'git', ['status', '--porcelain'])).toBe('');
  });
});

describe('installed outside the checkout', () => {
  const localCommand =
    (project) =>
    (...args) =>
      npm(project, ['exec', '--no', '--', 'mlpipe', ...args]);

  test('from npm pack', async () => {
    const [{ filename, files }] = JSON.parse(await npm(clone, ['pack', '--json', '--silent']));
    expect(files.filter((file) => /\.map$|^(test|scripts|core|extension|build)\/|\.mlpipe\//.test(file.path))).toEqual(
      [],
    );
    const project = newProject('packed');
    await npm(project, ['install', path.join(clone, filename)]);
    await expectWorkingCommand(localCommand(project));
    await expectWorkingApi(project);
  });

  test('from a git URL', async () => {
    const project = newProject('git');
    await npm(project, ['install', gitUrl]);
    await expectWorkingCommand(localCommand(project));
    await expectWorkingApi(project);
  });

  test.skipIf(isWindows)('globally, from a git URL', async () => {
    const [project, prefix] = [newProject('global'), path.join(scratch, 'prefix')];
    await npm(project, ['install', '--global', '--prefix', prefix, gitUrl]);
    await expectWorkingCommand((...args) => run(project, path.join(prefix, 'bin/mlpipe'), args));
  });
});
