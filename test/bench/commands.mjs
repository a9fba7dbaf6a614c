import { fileURLToPath } from 'node:url';

const PEER = fileURLToPath(new URL('peer.py', import.meta.url));

export const mlpipe = (bench, ...args) => [process.execPath, bench.cli, ...args, '--json'];

export const runUnsaved = (bench, pipeline, ...flags) => mlpipe(bench, 'run', pipeline, '--no-save', ...flags);

export const peer = (bench, ...args) => [bench.python, PEER, ...args];

export const ourScore = ({ stdout }) => JSON.parse(stdout).models[0].test.accuracy;

export const peerScore = ({ stdout }) => JSON.parse(stdout).test.accuracy;
