import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lo_viz import read_population
from lo_viz.formats.population import parse_population
from lo_viz.formats.text import decode

ROWS = [[0, 1, 1, 0], [1, 1, 0, 1], [0, 0, 0, 1]]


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
        pd.DataFrame(ROWS).to_csv(),
        pd.DataFrame(ROWS).to_csv(index=False),
        saved_by_numpy(),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_files_as_people_save_them(text, encoding, tmp_path):
    (path := tmp_path / "population.csv").write_bytes(text.encode(encoding))
    assert read_population(path).tolist() == ROWS


def test_a_first_column_of_0_and_1_is_a_label_only_if_the_header_says_so():
    assert parse_population(pd.DataFrame(ROWS[:2]).to_csv()).tolist() == ROWS[:2]
    assert parse_population("0,1,1,0\n1,1,0,1").tolist() == ROWS[:2]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"1101\n\n110\n1001", "line 3: .*3 bits .* leading zeros"),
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
    lines = [f"x{i}{separator or ' '}" * labelled + separator.join(map(str, row)) for i, row in enumerate(rows)]
    assert parse_population(line_end.join([title, *lines])).tolist() == rows


@given(st.binary(max_size=40) | st.text("01,;\t \n\"x2:#.{'", max_size=40).map(str.encode))
def test_any_bytes_give_bits_or_a_message(content):
    try:
        sound = set(parse_population(decode(content)).ravel()) <= {0, 1}
    except ValueError as error:
        sound = str(error).startswith(("line ", "the ", "this "))
    assert sound
