"""Reading population files: the accepted forms, and the messages for invalid files."""

import io
import json
import sys

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lo_viz import read_population
from lo_viz.formats import population
from lo_viz.model.errors import InputError

ROWS = [[0, 1, 1, 0], [1, 1, 0, 1], [0, 0, 0, 1]]


def parse_population(text):
    return population.parse_population(text.encode()).bits


def saved_by_numpy():
    file = io.StringIO()
    np.savetxt(file, ROWS, header="bits")
    return file.getvalue()


@pytest.mark.parametrize(
    "text",
    [
        "0110\n1101\n0001",
        "My population\n\n0110\n\n1101\n0001\n\n",
        "Generation 10\n0110\n1101\n0001",
        "2026-12-20\n0110\n1101\n0001",
        "0 1 1 0\r1 1 0 1\r0 0 0 1\r",
        "01 10\n11 01\n00 01",
        "1,2,3,4\n0,1,1,0\n1,1,0,1\n0,0,0,1",
        "sep=;\nb1;b2;b3;b4;\n0,0;1,0;1,0;0,0;\n1,0;1,0;0,0;1,0;\n0,0;0,0;0,0;1,0;\n;;;;",
        "row 1: 0110\nrow 2: 1101\nrow 3: 0001",
        "row 1 0 1 1 0\nrow 2 1 1 0 1\nrow 3 0 0 0 1",
        'name\tbits\n"Müller, A"\t="0110"\nB\t\'1101\nC\t"0001"',
        "id,bits\n17,0110\n4,1101\n9,0001",
        "0,0110\n1,1101\n2,0001",
        "Run 1\nx0: 0110\nx1: 1101\nx2: 0001\n# the end",
        "[run 3]\n1. 0 1 1 0\n2. 1 1 0 1\n3. 0 0 0 1",
        "b0,b1,b2,b3,fitness,note\n0,1,1,0,0,\n1,1,0,1,1,\n0,0,0,1,0,",
        "|   | b0 | b1 | b2 | b3 |\n|---|---:|---:|---:|---:|\n|0|0|1|1|0|\n|1|1|1|0|1|\n|2|0|0|0|1|",
        pd.DataFrame(ROWS).to_csv(),
        pd.DataFrame(ROWS).to_csv(index=False),
        saved_by_numpy(),
    ],
)
def test_common_text_formats_are_read_in_every_encoding(text, tmp_path):
    for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252"):
        (path := tmp_path / "population.csv").write_bytes(text.encode(encoding))
        assert read_population(path).tolist() == ROWS, encoding


def test_a_first_column_of_0_and_1_is_a_label_only_if_the_header_says_so():
    assert parse_population(pd.DataFrame(ROWS[:2]).to_csv()).tolist() == ROWS[:2]
    assert parse_population("0,1,1,0\n1,1,0,1").tolist() == ROWS[:2]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"1101\n\n110\n1001", "line 3: .*3 bits.* leading zeros"),
        (b"1,1,0\n1,0\n1,1,1", "line 2: .*2 bits"),
        (b"01x0\n1101", "line 1: '01x0'"),
        (b"x,1,1,0\n1,1,0,1", "line 1: 'x'"),
        (b"#DIV/0!,1,1,0\n1,1,0,1", "line 1: '#DIV/0!'"),
        (b"0,1,2,0\n1,1,0,1", "line 1: '2'"),
        (b"0,1,1,0\n1,10,0,1", "line 2: '10'"),
        (b"0,1,1,0\n1,,0,1", "line 2: a cell is empty"),
        (b"1.10101E+19\n1.1E+19", "line 1: a spreadsheet has rounded"),
        (b"1000,1\n0100,0", "line 1: "),
        (b"only a title", "line 1: no rows"),
        (b" \n", "empty"),
        (b"PK\x03\x04", "workbook"),
        (b'{"format": "lo_viz run", "version": 9}', "newer format"),
        (b"01\n" * 1_025, "line 1025: .*at most"),
        (b"01\n" * 700_000, "2 MB"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_bad_files_name_the_cause_and_the_line(content, message, tmp_path):
    (path := tmp_path / "population.csv").write_bytes(content)
    with pytest.raises(ValueError, match=message):
        read_population(path)


@given(
    st.integers(2, 9).flatmap(lambda n: st.lists(st.lists(st.integers(0, 1), min_size=n, max_size=n), min_size=1)),
    st.sampled_from(["", ",", ";", "\t", " ", ", "]),
    st.sampled_from(["\n", "\r\n", "\r", "\n\n"]),
    st.sampled_from(["", "Start population"]),
    st.booleans(),
)
def test_any_mixture_of_forms_reads_back(rows, separator, line_end, title, labelled):
    lines = [separator.join(map(str, row)) for row in rows]
    if labelled:
        lines = [f"x{i}{separator or ' '}{line}" for i, line in enumerate(lines)]
    assert parse_population(line_end.join([title, *lines])).tolist() == rows


@given(st.binary(max_size=40) | st.text("01,;\t \n\"x2:#.{'", max_size=40).map(str.encode))
def test_any_bytes_give_bits_or_a_message(content):
    try:
        valid = set(population.parse_population(content).bits.ravel()) <= {0, 1}
    except ValueError as error:
        valid = str(error).startswith(("line ", "row ", "the ", "this "))
    assert valid


def npy(array, **options):
    file = io.BytesIO()
    np.save(file, array, **options)
    return file.getvalue()


def strings(rows, letters="01"):
    return ["".join(letters[bit] for bit in row) for row in rows.tolist()]


def table(rows, **extra):
    return pd.DataFrame(rows).add_prefix("b").assign(**extra)


def savetxt(rows, **options):
    file = io.StringIO()
    np.savetxt(file, rows, **options)
    return file.getvalue()


FORMS = {
    "print": str,
    "repr": lambda rows: repr(rows.astype(np.int8)),
    "floats": lambda rows: repr(rows.astype(float)),
    "booleans": lambda rows: str(rows.astype(bool)),
    "rows printed": lambda rows: "\n".join(map(str, rows)),
    "list of arrays": lambda rows: repr(list(rows.astype(np.uint8))),
    "numpy scalars": lambda rows: repr([list(row) for row in rows]),
    "assignment": lambda rows: f"population = {rows.tolist()}",
    "titled": lambda rows: f"Final population\n{rows}",
    "tuples": lambda rows: repr(tuple(map(tuple, rows.astype(bool).tolist()))),
    "python strings": lambda rows: repr(strings(rows)),
    "python strings in groups": lambda rows: repr([" ".join(string) for string in strings(rows)]),
    "python records": lambda rows: repr([{"name": "run #1 ... [", "bits": string} for string in strings(rows)]),
    "json": lambda rows: json.dumps(rows.astype(bool).tolist(), indent=1),
    "json strings": lambda rows: json.dumps(strings(rows)),
    "json object": lambda rows: json.dumps(
        {"generation": 1, "population": rows.tolist(), "fitness": rows[:, 0].tolist()}
    ),
    "nested object": lambda rows: json.dumps({"run": {"population": rows.tolist(), "fitness": [10, 11]}}),
    "pandas split": lambda rows: table(rows, fitness=1).to_json(orient="split"),
    "lists printed": lambda rows: pd.DataFrame({"genome": rows.tolist(), "fitness": 1}).to_string(),
    "json records": lambda rows: json.dumps([{"id": 1, "genome": row, "fitness": row[0]} for row in rows.tolist()]),
    "0b": lambda rows: "\n".join("0b" + string for string in strings(rows)),
    "0b list": lambda rows: f"[{', '.join('0b' + string for string in strings(rows))}]",
    "letters": lambda rows: "\n".join(strings(rows, "FT")),
    "spreadsheet": lambda rows: table(rows.astype(bool)).to_csv(sep=";").upper(),
    "fitness last": lambda rows: table(rows, fitness=rows[:, 0]).to_csv(index=False),
    "score first": lambda rows: table(rows, Score=1).iloc[:, np.roll(range(rows.shape[1] + 1), 1)].to_csv(index=False),
    "numbered and fitness": lambda rows: pd.DataFrame(rows).assign(best_fitness=rows[:, 0]).to_csv(),
    "measures": lambda rows: table(rows, seconds=2.5, generation=10).to_csv(sep="\t"),
    "genome": lambda rows: pd.DataFrame({"id": 1, "genome": strings(rows), "fitness": 10}).to_csv(index=False),
    "lists in cells": lambda rows: pd.DataFrame({"individual": rows.tolist(), "fitness": 0}).to_csv(index=False),
    "frame printed": lambda rows: table(rows, fitness=1).to_string(),
    "savetxt": lambda rows: savetxt(table(rows, fitness=1), header=" ".join(table(rows, fitness=1))),
    "npy": npy,
    "npy booleans": lambda rows: npy(np.asfortranarray(rows, bool)),
    "npy floats": lambda rows: npy(rows.astype(">f4")),
    "npy strings": lambda rows: npy(np.array(strings(rows))),
}


def written(form, rows):
    with np.printoptions(threshold=sys.maxsize):
        content = FORMS[form](rows)
    return content if isinstance(content, bytes) else content.encode()


@pytest.mark.parametrize("form", FORMS)
def test_random_populations_read_back_from_every_form(form):
    rng = np.random.default_rng(1)
    for _ in range(60):
        rows = (
            rng.random((rng.choice([1, 2, 3, 9]), rng.choice([2, 3, 4, 7, 70]))) < rng.choice([0, 0.5, 0.5, 1])
        ).astype(int)
        content = written(form, rows)
        assert population.parse_population(content).bits.tolist() == rows.tolist(), content


@pytest.mark.slow
@pytest.mark.parametrize("form", FORMS)
def test_damaged_files_give_bits_or_an_input_error(form):
    rng, refused = np.random.default_rng(2), 0
    valid = written(form, rng.integers(0, 2, (4, 6)))
    for _ in range(300):
        data = bytearray(valid)
        for _ in range(rng.integers(1, 4)):
            at = rng.integers(len(data) + 1)
            patch = [b"", bytes([rng.integers(256)]), bytes([rng.choice(list(b"[](){},'\"\n\t -.9e\\:"))])][
                rng.integers(3)
            ]
            data[at : at + rng.choice([0, 1, 1, 5, 999])] = patch
        try:
            bits = population.parse_population(bytes(data)).bits
        except InputError:
            refused += 1
        else:
            assert (bits.ndim, set(bits.ravel()) <= {0, 1}) == (2, True)
    assert refused > 30


def huge_header():
    file = io.BytesIO()
    np.lib.format.write_array_header_1_0(file, {"descr": "<i8", "fortran_order": False, "shape": (10**9, 10**9)})
    return file.getvalue()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (str(np.ones((50, 100), int)).encode(), "shortened"),
        (repr(np.ones((4, 2_000), bool)).encode(), "shortened"),
        (str(pd.DataFrame(np.ones((100, 100), int))).encode(), "shortened"),
        (b"b1,b2,b3,flag\n0,1,1,0\n1,1,0,1", "column 'flag' .* name it fitness"),
        (b"genome,ok\n0110,0\n1101,1", "column 'ok'"),
        (b"b1,b2,b3\n0,1,2\n1,1,3", "line 2: '2'"),
        (b"b1,b2,b3\n0,1,\n1,1,", "'b3' has no value"),
        (b"a,b,c\n0,1,2\n1,1,1", "line 2: '2'"),
        (b"0b110\n0b1101\n0b1001", "line 1: .*bin"),
        (b'{"b1": [0, 1], "b2": [1, 1]}', r"rows, columns or counts. One accepted form is .*\[\[0, 1, 1\]"),
        (b'{"a": "0110", "b": "1101"}', "rows, columns or counts"),
        (b'{"0110": 2, "1101": 1}', "rows, columns or counts"),
        (b'{"old": [[0, 1]], "new": [[1, 1]]}', "both 'old' and 'new'"),
        (b"[[[0, 1], [1, 1]], [[0, 1], [0, 0]]]", "row 1: .* is not 0 or 1"),
        (b"b1,b2,fitness\n-,-,bits\n0,1,0\n1,0,1", "line 1: both this line and the next"),
        (b"[101, 110]", "'101' is not 0 or 1"),
        (b"{'0110', '1101'}", "not valid JSON"),
        (b"[[0, , 1], [1, , 1]]", "not valid JSON"),
        (b"parent,child\n0110,1101", "column 'child' .* One accepted form is .*0,1,1,0"),
        (b"a,b,c\n0,1,2\n1,1,3", "line 2: '2'"),
        (b"Generation 10\n0110 1101\n0110 11x1", "line 3: '11x1'"),
        (b"Last population\n0110 1101\n0110 11x1", "line 3: '11x1'"),
        (b"id,genome,fitness\n7,01x0,5\n1,0110,1", "line 2: '01x0'"),
        (b"[[0, 1], [1, 2]]", "row 2: '2'"),
        (b"[[0, 1], [1,", "not valid JSON"),
        (b"[[0, 1], __import__('os')]", "not valid JSON"),
        (b"[" * 100_000, "nested"),
        (b"[" + b"[0,1]," * 300_000 + b"]", "1,024 rows"),
        (b"[" + b"0," * 900_000 + b"]", "100,000 bits"),
        (b"0," * 900_000, "100,000 bits"),
        (b"01\n" * 600_000, "line 1025: .*1,024 rows"),
        (huge_header(), "too large"),
        (npy(np.ones((9, 9)))[:-1], "truncated"),
        (npy(np.array([[0, None]]), allow_pickle=True), "pickled"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_what_cannot_be_read_is_refused_with_its_cause(content, message):
    with pytest.raises(ValueError, match=message):
        population.parse_population(content)


def test_the_letter_f_in_a_header_is_not_read_as_false():
    assert parse_population("A,B,C,D,E,F\nT,T,F,T,F,F").tolist() == [[1, 1, 0, 1, 0, 0]]


def test_the_summary_lists_what_was_left_out():
    summary = population.parse_population(written("genome", np.array(ROWS))).summary
    assert summary == "3 rows of 4 bits; left out: 1 line of title or header, the column 'fitness', the column 'id'"


INDEXES = {
    "reversed": [1, 0],
    "repeated": [1, 1],
    "filtered": [10, 11],
    "named": pd.Index([1, 0], name="run"),
    "text": ["a;1", "a, 0"],
    "two levels": pd.MultiIndex.from_tuples([(0, 1), (0, 0)]),
}


@pytest.mark.parametrize("index", INDEXES.values(), ids=INDEXES)
@pytest.mark.parametrize("n", [2, 5, 12])
@pytest.mark.parametrize("name", [int, "b{}".format, "bit {}".format, "abcdefghijkl".__getitem__])
@pytest.mark.parametrize("title", ["", "Final rows\n"])
def test_a_printed_index_is_never_a_bit(index, n, name, title):
    rows = np.random.default_rng(n).integers(0, 2, (2, n))
    frame = pd.DataFrame(rows, index, list(map(name, range(n))))
    assert parse_population(title + frame.to_string()).tolist() == rows.tolist()
    assert parse_population(title + frame.assign(fitness=1).to_string()).tolist() == rows.tolist()


def test_an_index_is_ignored_if_the_header_is_one_name_short():
    assert parse_population("b1,b2,b3\n1,0,1,1\n0,1,1,0").tolist() == [[0, 1, 1], [1, 1, 0]]


@pytest.mark.parametrize("title", ["My final population", "2026 12 20", "   Title", "Run 3, final"])
def test_a_title_is_not_taken_for_a_short_header(title):
    reading = population.parse_population(f"{title}\n1 0 1 1\n0 1 1 0".encode())
    assert (reading.bits.tolist(), reading.warnings) == ([[1, 0, 1, 1], [0, 1, 1, 0]], [])


@pytest.mark.parametrize(
    ("separator", "mark"), [(a, b) for a in ",;\t|" for b in (",", ";", "\t", "|", ":", ", ") if a != b[0]]
)
@pytest.mark.parametrize("labels", [("a{}x", "b", "c"), ("a", "b", "c{}x"), ("r{}1", "r{}0", "r{}1")])
def test_labels_may_hold_the_other_separators(separator, mark, labels):
    frame = table(ROWS, fitness=2.5).set_axis([label.format(mark) for label in labels])
    decimal = "," if separator == ";" else "."
    assert parse_population(frame.to_csv(sep=separator, decimal=decimal, index_label="name")).tolist() == ROWS
    assert parse_population(frame.to_csv(sep=separator, decimal=decimal, index_label="who")).tolist() == ROWS
    assert parse_population(frame.drop(columns="fitness").to_csv(sep=separator)).tolist() == ROWS


@pytest.mark.parametrize("header", ["", "b1,b2,b3,b4\n", "Run 3, seed 2, the end, sorted\n"])
@pytest.mark.parametrize("mark", [";", "\t", ": "])
def test_a_mark_between_label_and_bits_still_separates(header, mark):
    lines = [f"x{i}{mark}{','.join(map(str, row))}" for i, row in enumerate(ROWS)]
    assert parse_population(header + "\n".join(lines)).tolist() == ROWS


@pytest.mark.parametrize("prefix", ["b", ""])
@pytest.mark.parametrize("write", ["to_csv", "to_string", "records"])
def test_unsorted_columns_keep_their_order_and_give_a_warning(prefix, write, tmp_path):
    frame = pd.DataFrame(np.eye(3, 11, dtype=int), columns=[f"{prefix}{i}" for i in range(1, 12)])
    path = tmp_path / "rows.txt"

    def save(frame):
        path.write_text(
            frame.to_json(orient="records") if write == "records" else getattr(frame, write)(), encoding="utf-8"
        )

    save(frame)
    assert read_population(path).tolist() == frame.to_numpy().tolist()  # a warning would be an error here
    save(shuffled := frame.sort_index(axis=1))
    warning = f"file's order, in which '{prefix}11' comes before '{prefix}2'"
    with pytest.warns(UserWarning, match=warning):
        assert read_population(path).tolist() == shuffled.to_numpy().tolist()
    assert warning in population.parse_population(path.read_bytes()).summary


@pytest.mark.parametrize("header", ["b1,b2,b3", "a,b,c"])
def test_a_header_with_too_few_names_gives_a_warning(header):
    reading = population.parse_population(f"{header}\n1,0,1,1\n1,1,1,0".encode())
    assert reading.summary.endswith("The header names 3 columns, but all 4 were read as bits")


@pytest.mark.parametrize(
    "text",
    [
        '["' + "]" * 3_000 + '", ' + "[" * 3_000 + "]" * 3_001,
        "[ # " + "]" * 3_000 + "\n" + "[" * 3_000 + "]" * 3_001,
        '[{"a": "' + "}" * 900 + '", "b": ' + '{"c": ' * 900 + "1" + "}" * 901 + "]",
        "[" + "1+" * 9_000 + "1]",
        "[" + "-" * 9_000 + "1]",
    ],
    ids=["behind a string", "behind a comment", "objects", "sums", "signs"],
)
def test_hidden_nesting_is_refused_with_a_message(text):
    with pytest.raises(ValueError, match=r"nested|not valid JSON"):
        parse_population(text)
