// Writes dist/THIRD-PARTY-NOTICES.txt: the licence of every package that the last build bundled, and of the stop words.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';

import * as path from 'node:path';

import { ROOT } from './processes.mjs';

// Never imported, but its standard library is compiled into the WebAssembly kernels.
const COMPILED_IN = ['assemblyscript'];

/** For a package that names its licence but ships no text. */
const TERMS = {
  MIT: /Permission is hereby granted[^]*/.exec(readFileSync(path.join(ROOT, 'LICENSE'), 'utf8'))[0].trim(),
  ISC: /Permission to use, copy[^]*/
    .exec(readFileSync(path.join(ROOT, 'node_modules/semver/LICENSE'), 'utf8'))[0]
    .trim(),
};

const STOP_WORDS = `English stop words, from scikit-learn (BSD-3-Clause)

The list is scikit-learn's, which took it from the Glasgow Information Retrieval Group:
http://ir.dcs.gla.ac.uk/resources/linguistic_utils/stop_words

${readFileSync(path.join(ROOT, 'scripts/licences/scikit-learn.txt'), 'utf8')}`;

const manifestIn = (folder) => JSON.parse(readFileSync(path.join(folder, 'package.json'), 'utf8'));

function noticeFor(folder) {
  const { name, version, license, author } = manifestIn(folder);
  const texts = readdirSync(folder)
    .filter((file) => /^(licen[cs]e|copying|notice)/i.test(file))
    .map((file) => readFileSync(path.join(folder, file), 'utf8').trim());
  if (!texts.length) {
    if (!TERMS[license]) throw new Error(`${name} has no licence file; find the text of its ${license} licence.`);
    texts.push(`Copyright (c) ${author?.name ?? author ?? `the authors of ${name}`}`, TERMS[license]);
  }
  return `${name} ${version} (${license})\n\n${texts.join('\n\n')}\n`;
}

const inputs = JSON.parse(readFileSync(path.join(ROOT, 'build/bundled.json'), 'utf8'));
const folders = inputs.flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []);
const bundled = new Set(
  [...folders, ...COMPILED_IN.map((name) => `node_modules/${name}`)].map((folder) => path.resolve(ROOT, folder)),
);

const notices = [...new Set([...bundled].map(noticeFor))].sort();
const introduction = 'mlpipe includes the following code and data, each under its own licence.\n';
writeFileSync(
  path.join(ROOT, 'dist/THIRD-PARTY-NOTICES.txt'),
  [introduction, ...notices, STOP_WORDS].join(`\n${'-'.repeat(80)}\n\n`),
);
