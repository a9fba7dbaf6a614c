import { LIBRARY } from './library';
import { layOut } from './syntax';

const STANDARD_LIBRARY =
  /^(argparse|collections|csv|datetime|functools|gzip|io|itertools|json|math|operator|pathlib|re|sys|unicodedata|warnings|zipfile)\b/;
const STRINGS_AND_COMMENTS = /"""[^]*?"""|"(?:[^"\\\n]|\\.)*"|#.*/g;

/** The names that code uses, leaving out attributes, strings and comments. */
function namesIn(code: string): string[] {
  return code.replace(STRINGS_AND_COMMENTS, '').match(/(?<![.\w])[A-Za-z_]\w*/g) ?? [];
}

/** Each after those that it uses, since a class needs its base to be there already. */
function definitionsOf(used: ReadonlySet<string>): string[] {
  const seen = new Set<string>();
  const withNeeds = (name: string): string[] => {
    const definition = LIBRARY.definitions.get(name);
    if (definition === undefined || seen.has(name)) return [];
    seen.add(name);
    return [...namesIn(definition).flatMap(withNeeds), definition];
  };
  return [...LIBRARY.definitions.keys()].filter((name) => used.has(name)).flatMap(withNeeds);
}

function importsOf(used: ReadonlySet<string>, isWanted: (module: string) => boolean): string {
  const needed = (table: ReadonlyMap<string, string>) =>
    [...table].filter(([name, module]) => used.has(name) && isWanted(module));
  const plain = needed(LIBRARY.modules).map(([name, module]) =>
    module.split('.')[0] === name ? `import ${module}` : `import ${module} as ${name}`,
  );
  const named = needed(LIBRARY.from);
  const fromModules = [...new Set(named.map(([, module]) => module))].sort().map((module) => {
    const items = named.filter(([, other]) => other === module).map(([value]) => ({ value }));
    const wrapped = layOut(`from ${module} import `, { brackets: '()', items });
    return wrapped.includes('\n') ? wrapped : wrapped.replace(/[()]/g, '');
  });
  return [...plain.sort(), ...fromModules].join('\n');
}

/** Joins the parts of a script, with the imports and helpers that they use, and no others. */
export function assemble(
  docstring: (packages: readonly string[]) => string,
  constants: string,
  functions: readonly string[],
): string {
  const used = new Set([constants, ...functions].flatMap(namesIn));
  // A set's iterator also visits what is added on the way, so helpers bring in their own.
  for (const name of used) for (const needed of namesIn(LIBRARY.definitions.get(name) ?? '')) used.add(needed);

  const packages = [...LIBRARY.packages].flatMap(([name, needed]) => (used.has(name) ? needed : []));
  const head = [
    docstring([...new Set(packages)]),
    importsOf(used, (module) => STANDARD_LIBRARY.test(module)),
    importsOf(used, (module) => !STANDARD_LIBRARY.test(module)),
    constants,
  ];
  const parts = [head.join('\n\n'), ...functions, ...definitionsOf(used), 'if __name__ == "__main__":\n    main()'];
  return `${parts.join('\n\n\n')}\n`;
}
