"""Files written by NumPy, pandas, csv and json are read as the same bits, or rejected with an accepted form."""

import csv
import io
import json
import pprint

import numpy as np
import pandas as pd
import pytest

from lo_viz.formats.population import parse_population
from lo_viz.model.errors import InputError

TRIES = 300


class Choices:
    """Random bits, and random options to write them with."""

    def __init__(self, seed):
        self.rng = np.random.default_rng(seed)
        shape = self.one(1, 2, 3, 4, 12), self.one(2, 3, 4, 5, 12, 40)
        self.bits = (self.rng.random(shape) < self.one(0, 0.5, 0.5, 0.5, 1)).astype(int)

    def one(self, *options):
        return options[self.rng.integers(len(options))]

    def array(self):
        return self.bits.astype(self.one(int, np.int8, np.uint8, bool, float, np.float32))

    def strings(self):
        return ["".join(map(str, row)) for row in self.bits]

    def rows(self):
        return self.one(self.array().tolist(), self.strings())

    def frame(self):
        mu, n = self.bits.shape
        names = [f"b{i}" for i in range(n)], [f"x_{i + 1}" for i in range(n)], range(1, n + 1)
        # A header of just 0,1 cannot be distinguished from a row of bits.
        columns = self.one(*names, range(n) if n > 2 else names[0])
        bit_per_column = pd.DataFrame(self.array(), columns=columns)
        frame = self.one(bit_per_column, bit_per_column, pd.DataFrame({"genome": self.rows()}))
        if self.one(True, False):
            values = self.one(self.bits.cumprod(axis=1).sum(axis=1), self.bits[:, 0], 10, 0.5)
            frame.insert(self.one(0, frame.shape[1]), self.one("fitness", "id", "best_score", "seconds"), values)
        index = self.one(range(mu), range(mu), self.rng.permutation(mu), [f"row {i}" for i in range(mu)])
        return frame.set_axis(index)


def into_text(write):
    file = io.StringIO()
    write(file)
    return file.getvalue()


def numpy_save(choose):
    file = io.BytesIO()
    np.save(file, choose.one(choose.array(), np.asfortranarray(choose.array()), np.array(choose.strings())))
    return file.getvalue()


def numpy_savetxt(choose):
    options = {
        "fmt": choose.one("%d", "%.18e", "%.1f", "%g", "%3d", "%s"),
        "delimiter": choose.one(" ", ",", ";", "\t", ", "),
        "header": choose.one("", "bits", "final population of run 1"),
        "footer": choose.one("", "the end"),
        "newline": choose.one("\n", "\r\n"),
    }
    return into_text(lambda file: np.savetxt(file, choose.array(), **options))


def numpy_print(choose):
    array = choose.one(choose.array(), choose.array(), np.array(choose.strings()))
    with np.printoptions(threshold=choose.one(1_000, 30), linewidth=choose.one(75, 20)):
        return choose.one(str, repr, lambda a: repr(list(a)), lambda a: "\n".join(map(str, a)))(array)


def pandas_csv(choose):
    separator, index = choose.one(",", ";", "\t", " ", "|"), choose.one(True, False)
    options = {"decimal": choose.one(".", ",") if separator == ";" else ".", "quoting": choose.one(0, 0, 1, 2)}
    if choose.one(True, False, False):  # without a header, an index of 0 and 1 cannot be distinguished from bits
        frame = pd.DataFrame(choose.array())
        return frame.to_csv(sep=separator, header=False, index=index and len(frame) > 2, **options)
    return choose.frame().to_csv(sep=separator, index=index, **options)


def pandas_print(choose):
    frame = choose.frame()
    return choose.one(str, pd.DataFrame.to_string, lambda frame: frame.to_string(index=False))(frame)


def pandas_json(choose):
    frame = choose.frame()
    if choose.one(True, False, False, False):
        return frame.to_json(orient="records", lines=True)
    if choose.one(True, False, False, False):
        return repr(frame.to_dict(choose.one("dict", "list", "split", "tight", "records", "index")))
    if choose.one(True, False, False, False):
        return pd.DataFrame(choose.array()).to_json(orient="values")
    return frame.to_json(orient=choose.one("columns", "index", "split", "records", "table"))


def csv_module(choose):
    options = {"dialect": choose.one("excel", "excel-tab", "unix"), "quoting": choose.one(0, 1, 2)}
    frame = choose.frame()
    bare = choose.one(choose.array().tolist(), [[string] for string in choose.strings()])
    rows = choose.one(bare, [list(frame), *frame.astype(object).to_numpy().tolist()])
    return into_text(lambda file: csv.writer(file, **options).writerows(rows))


def json_module(choose):
    rows = choose.rows()
    value = choose.one(
        rows,
        {"population": rows, "fitness": [10] * len(rows), "seed": 1},
        {"run": {"population": rows}},
        [{"id": i, "genome": row} for i, row in enumerate(rows)],
        {f"r{i}": row for i, row in enumerate(rows)},
        {f"b{i}": column for i, column in enumerate(choose.bits.T.tolist())},
        dict.fromkeys(choose.strings(), 1),
    )
    return choose.one(json.dumps, lambda value: json.dumps(value, indent=1), repr, pprint.pformat)(value)


# The minimum fraction of each writer's files that must be read, so that rejecting everything does not pass.
WRITERS = {
    numpy_save: 1,
    numpy_savetxt: 1,
    numpy_print: 0.7,
    pandas_csv: 0.85,
    pandas_print: 0.7,
    pandas_json: 0.55,
    csv_module: 0.9,
    json_module: 0.5,
}


@pytest.mark.parametrize("writer", WRITERS)
def test_written_files_are_read_correctly_or_rejected_clearly(writer):
    errors = []
    for seed in range(TRIES):
        choose = Choices(seed)
        content = writer(choose)
        try:
            bits = parse_population(content if isinstance(content, bytes) else content.encode()).bits
        except InputError as error:
            errors.append(str(error))
        else:
            assert bits.tolist() == choose.bits.tolist(), content
    assert all("One accepted form is" in error for error in errors)
    assert 1 - len(errors) / TRIES >= WRITERS[writer]
