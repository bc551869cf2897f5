"""Plants plausible bugs in a copy of the package, one at a time, and demands that the tests notice.

The pinned links are left out: they would notice any change at all. Run with `make bugs`.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).parent.parent
TEST_FILES = ("model/test_algorithm.py", "model/test_code_paths.py", "model/test_statistics.py")
BUGS = {
    "parents drawn with replacement": [("mu - 1)\n    second += second >= first", "mu)")],
    "a forced flip": [
        ("    column = _gap(key, tables, shift)", "    column = min(_gap(key, tables, shift), uint64(n - 1))")
    ],
    "a tail off by one": [("count_columns(self.words, self.best + 1", "count_columns(self.words, self.best + 2")],
    "diversity refuses equal distances": [("return gain >= 0", "return gain > 0")],
    "greedy refuses equal distances": [("near[z] < sums[z]", "near[z] <= sums[z]")],
    "column counts that miss their highest digit": [("_carry(new, _digits(mu),", "_carry(new, min(_digits(mu), 7),")],
    "the least fit out of order": [("_unlist(least_fit, count, rank)", "least_fit[rank] = least_fit[count - 1]")],
    "a biased coin for ties": [("SLOT_TIE) >> uint64(63) == uint64(1)", "SLOT_TIE) >> uint64(62) == uint64(1)")],
    "later flips one bit too far": [("column += uint64(1) + _gap", "column += uint64(2) + _gap")],
}


def first_failure(edits, test_file):
    with tempfile.TemporaryDirectory() as folder:
        package = shutil.copytree(ROOT / "lo_viz", Path(folder, "lo_viz"), ignore=shutil.ignore_patterns("__pycache__"))
        for old, new in edits:
            (path,) = [path for path in (package / "model").glob("*.py") if old in path.read_text(encoding="utf-8")]
            path.write_text(path.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")
        command = [
            sys.executable,
            "-P",
            "-m",
            "pytest",
            "-xq",
            "-p",
            "no:cacheprovider",
            str(ROOT / "tests" / test_file),
        ]
        result = subprocess.run(command, env=os.environ | {"PYTHONPATH": folder}, capture_output=True, encoding="utf-8")
    failed = re.search(r"^FAILED \S+::(\S+)", result.stdout, re.MULTILINE)
    return failed and failed[1]


if __name__ == "__main__":
    missed = 0
    for bug, edits in BUGS.items():
        catchers = [first_failure(edits, file) for file in TEST_FILES]
        print(f"{bug}: {', '.join(filter(None, catchers)) or 'MISSED'}", flush=True)
        missed += not any(catchers)
    sys.exit(missed)
