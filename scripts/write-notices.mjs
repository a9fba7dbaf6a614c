// Writes dist/THIRD-PARTY-NOTICES.txt: the licence of every package that the source imports, and of theirs in turn.
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import * as path from 'node:path';
import ts from 'typescript';
import { ROOT } from './processes.mjs';

const SOURCES = ['core', 'extension', 'webview'];
// Never imported, but its standard library is compiled into the WebAssembly kernels.
const COMPILED_IN = ['assemblyscript'];

const MIT_TERMS = /Permission is hereby granted[^]*/.exec(readFileSync(path.join(ROOT, 'LICENSE'), 'utf8'))[0].trim();

function importedPackages() {
  const files = SOURCES.flatMap((folder) =>
    readdirSync(path.join(ROOT, folder), { recursive: true }).map((file) => path.join(ROOT, folder, file)),
  );
  return files
    .filter((file) => file.endsWith('.ts'))
    .flatMap((file) => ts.preProcessFile(readFileSync(file, 'utf8')).importedFiles)
    .map(({ fileName }) => /^(@[^/]+\/)?[^./][^/]*/.exec(fileName)?.[0])
    .filter((name) => name && !isBuiltin(name) && !name.startsWith('vscode'));
}

/** As Node would find it, from `folder` upwards. */
function locate(name, folder) {
  const candidate = path.join(folder, 'node_modules', name);
  if (existsSync(candidate)) return candidate;
  return folder === ROOT ? undefined : locate(name, path.dirname(folder));
}

const manifestIn = (folder) => JSON.parse(readFileSync(path.join(folder, 'package.json'), 'utf8'));

function noticeFor(folder) {
  const { name, version, license, author } = manifestIn(folder);
  const texts = readdirSync(folder)
    .filter((file) => /^(licen[cs]e|copying|notice)/i.test(file))
    .map((file) => readFileSync(path.join(folder, file), 'utf8').trim());
  if (!texts.length) {
    if (license !== 'MIT') throw new Error(`${name} has no licence file; find the text of its ${license} licence.`);
    texts.push(`Copyright (c) ${author?.name ?? author ?? `the authors of ${name}`}`, MIT_TERMS);
  }
  return `${name} ${version} (${license})\n\n${texts.join('\n\n')}\n`;
}

const bundled = new Set(importedPackages().flatMap((name) => locate(name, ROOT) ?? []));
for (const folder of bundled) {
  const names = Object.keys(manifestIn(folder).dependencies ?? {}).filter((name) => !name.startsWith('@types/'));
  for (const name of names) bundled.add(locate(name, folder));
}
for (const name of COMPILED_IN) bundled.add(locate(name, ROOT));

const notices = [...new Set([...bundled].map(noticeFor))].sort();
const introduction = 'mlpipe includes code from the following packages, each under its own licence.\n';
writeFileSync(
  path.join(ROOT, 'dist/THIRD-PARTY-NOTICES.txt'),
  [introduction, ...notices].join(`\n${'-'.repeat(80)}\n\n`),
);
