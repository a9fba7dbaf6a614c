"""Writes fixtures/FAMILY.json from cases/FAMILY.py with the installed scikit-learn.

    python test/parity/generate.py [FAMILY...]

With no family, writes them all. A family's module has a list `CASES` of functions that each return one case.
"""

import json
import math
import sys
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path

sys.dont_write_bytecode = True

import numpy as np
import sklearn

from harness import shared_datasets

FOLDER = Path(__file__).parent


def plain(value):
    """JSON values, with 12 significant digits and null for NaN."""
    if isinstance(value, (np.ndarray, np.generic)):
        return plain(value.tolist())
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, (list, tuple)):
        return [plain(item) for item in value]
    if isinstance(value, float):
        if math.isnan(value):
            return None
        rounded = float(f"{value:.12g}")
        return int(rounded) if rounded.is_integer() and abs(rounded) < 1e15 else rounded
    return value


def write(name, key, items):
    """One item a line, so that a diff shows which changed."""
    lines = ",\n".join(json.dumps(plain(item), separators=(",", ":"), allow_nan=False) for item in items)
    text = f'{{"sklearn":"{sklearn.__version__}","{key}":[\n{lines}\n]}}\n'
    (FOLDER / "fixtures" / f"{name}.json").write_text(text, encoding="utf-8")


def main():
    known = sorted(path.stem for path in (FOLDER / "cases").glob("*.py"))
    for family in sys.argv[1:]:
        if family not in known:
            sys.exit(f"There is no cases/{family}.py; choose from {', '.join(known)}.")
    write("datasets", "datasets", [{"name": name, **data} for name, data in shared_datasets().items()])
    for family in sys.argv[1:] or known:
        spec = spec_from_file_location(f"cases_{family}", FOLDER / "cases" / f"{family}.py")
        module = module_from_spec(spec)
        spec.loader.exec_module(module)
        write(family, "cases", [case() for case in module.CASES])
        print(f"{family}: {len(module.CASES)} cases")


if __name__ == "__main__":
    main()
