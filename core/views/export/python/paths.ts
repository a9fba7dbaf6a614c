import { existsSync, realpathSync } from 'node:fs';
import { dirname, isAbsolute, parse, relative, resolve, sep } from 'node:path';
import { text } from './syntax';

const real = (name: string) => (existsSync(name) ? realpathSync(name) : name);

/** Relative to the script, so that the two can move together, unless they share no folder. */
function pathCode(path: string, folder: string): string {
  const steps = relative(folder, real(path));
  const climbs = steps.split(sep).filter((step) => step === '..');
  if (isAbsolute(steps) || resolve(folder, ...climbs) === parse(folder).root) return `Path(${text(path)})`;
  return `HERE / ${text(steps.replaceAll(sep, '/'))}`;
}

/** The lines that name each data file. */
export function pathConstants(paths: Readonly<Record<string, string | undefined>>, outPath: string): string[] {
  const folder = real(dirname(resolve(outPath)));
  const constants = Object.entries(paths).flatMap(([name, path]) =>
    path ? `${name} = ${pathCode(path, folder)}` : [],
  );
  if (!constants.some((line) => /^\w+ = HERE/.test(line))) return constants;
  return [
    'if "__file__" in globals():',
    '    HERE = Path(__file__).resolve().parent',
    "else:  # A notebook cell: where this was exported to or, on another machine, the notebook's folder.",
    `    HERE = Path(${text(folder)})`,
    '    HERE = HERE if HERE.is_dir() else Path.cwd()',
    ...constants,
  ];
}
