"""Population files in which a cell contains a line break, or a remark separates the header from the rows."""

import csv
import io

import numpy as np
import pandas as pd
import pytest

from lo_viz.formats.population import parse_population

ROWS = [[0, 1, 1, 0, 1, 0], [1, 0, 0, 1, 1, 1], [0, 0, 1, 1, 0, 1], [1, 0, 1, 0, 0, 0]]
FITNESS = [0, 1, 0, 1]  # this column would pass for a seventh bit
TEXTS = ["first\nrow", "a\r\nb\r\nc", "ends\n", "\nbegins", "a\n\nb", 'say "a"\nb, c; d', "run 1\n10", "a\n# b", "μ\rχ"]


def table():
    cells = [[f"row {index}", *bits, FITNESS[index], "note"] for index, bits in enumerate(ROWS)]
    return [["name", *(f"b{position}" for position in range(1, 7)), "fitness", "comment"], *cells]


def as_csv(lines, **options):
    file = io.StringIO()
    csv.writer(file, **options).writerows(lines)
    return file.getvalue()


def bits_of(text):
    reading = parse_population(text.encode())
    assert not reading.warnings
    return reading.bits.tolist()


@pytest.mark.parametrize("delimiter", ",;\t|")
@pytest.mark.parametrize("quoting", [csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
def test_a_line_break_in_any_label_or_note_leaves_the_bits_unchanged(delimiter, quoting):
    for text in TEXTS:
        for changed in ([1], [2], [4], [1, 2, 3, 4]):
            for columns in ([0], [-1], [0, -1]):
                lines = table()
                for line in changed:
                    for column in columns:
                        lines[line][column] = text
                content = as_csv(lines, delimiter=delimiter, quoting=quoting)
                assert bits_of(content) == ROWS, content


@pytest.mark.parametrize(("column", "name"), [(0, "row\nname"), (-2, "best\nfitness"), (-2, "fitness\n(LeadingOnes)")])
def test_a_line_break_in_the_header_leaves_the_bits_unchanged(column, name):
    lines = table()
    lines[0][column] = name
    assert bits_of(as_csv(lines)) == ROWS


@pytest.mark.parametrize("remark", ["first", "Generation 10", "sorted by age,,,,,,,", "one remark\nand another"])
def test_a_remark_below_the_header_does_not_turn_the_fitness_into_a_bit(remark):
    header, rows = as_csv([line[:-1] for line in table()]).split("\r\n", 1)
    assert bits_of(f"{header}\n{remark}\n{rows}") == ROWS


def test_long_arrays_that_numpy_wraps_inside_a_cell_are_read_whole():
    population = np.random.default_rng(1).integers(0, 2, (3, 100))
    frame = pd.DataFrame({"genome": list(population), "fitness": [0, 1, 0]})
    assert bits_of(frame.to_csv()) == bits_of(frame[["genome"]].to_csv(index=False)) == population.tolist()


@pytest.mark.parametrize("text", ['"0110\n1101"', '"My\ntitle"\n0110\n1101', '# a "remark\n0110\n# its end" \n1101'])
def test_quotation_marks_around_whole_lines_do_not_join_the_rows(text):
    assert bits_of(text) == [[0, 1, 1, 0], [1, 1, 0, 1]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('a,0,1,1\n",0,0,1\n",1,0,1\nb,1,1,1', "line 2: a quoted cell continues"),
        ('name,bits\na,"0110\n1101"', "line 2: a quoted cell continues"),
        ('"a\nb\nc",0,1,1\n"d\ne",1,1,1\nf,1,2,1\ng,0,0,1', "line 6: '2'"),
    ],
)
def test_errors_name_the_line_of_the_file(text, message):
    with pytest.raises(ValueError, match=message):
        parse_population(text.encode())
