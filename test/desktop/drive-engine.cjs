// Usage: node drive-engine.cjs ENGINE PIPELINE TABLE. Forks the engine as the extension does, and prints its answers.
const { fork } = process.getBuiltinModule('node:child_process');
const { readFileSync } = process.getBuiltinModule('node:fs');
const { resolve } = process.getBuiltinModule('node:path');

const [engine, pipeline, table] = process.argv.slice(2).map((path) => resolve(path));
const child = fork(engine, { execArgv: [], serialization: 'advanced', stdio: ['ignore', 'ignore', 'inherit', 'ipc'] });
const calls = [
  ['run', { path: pipeline, threads: 16 }],
  ['exploreTable', { path: table }],
  ['reviewPipeline', { source: { path: pipeline, text: readFileSync(pipeline, 'utf8') } }],
];
const answers = {};
child.on('message', ({ kind, id, result, error }) => {
  if (kind === 'event') return;
  answers[calls[id][0]] = result ?? error;
  if (Object.keys(answers).length < calls.length) return;
  console.log(JSON.stringify(answers));
  child.disconnect();
});
calls.forEach(([name, args], id) => child.send({ kind: 'call', id, name, args, trusted: true }));
