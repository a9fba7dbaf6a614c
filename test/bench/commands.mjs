import { fileURLToPath } from 'node:url';
import { node24 } from '../desktop/runtimes.mjs';

const PEER = fileURLToPath(new URL('peer.py', import.meta.url));

export const mlpipe = (bench, ...args) => [process.execPath, bench.cli, ...args, '--json'];

export const runUnsaved = (bench, pipeline, ...flags) => mlpipe(bench, 'run', pipeline, '--no-save', ...flags);

/** The same command in the Node that current VS Code runs, as a list: an empty one where that cannot be fetched. */
export const inNode24 = ([, ...args]) => (process.platform === 'linux' ? [[...node24().command, ...args]] : []);

export const peer = (bench, ...args) => [bench.python, PEER, ...args];

export const ourScore = ({ stdout }) => JSON.parse(stdout).models[0].test.accuracy;

export const peerScore = ({ stdout }) => JSON.parse(stdout).test.accuracy;
