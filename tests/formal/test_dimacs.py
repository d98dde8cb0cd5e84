import contextlib
import gzip
import warnings

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from birdsim.errors import InputError, InputWarning
from formal.cnf import Formula
from formal.dimacs import parse_dimacs, parse_qdimacs, read_dimacs
from formal.dimacs_writer import dimacs_text

FORMULA = Formula(3, [[1, -2], [2, 3]])
TEXT = "p cnf 3 2\n1 -2 0\n2 3 0\n"


@pytest.mark.parametrize(
    "text",
    [
        TEXT,
        TEXT + "%\n0\n\n",
        TEXT + "%\nc the end\n",
        TEXT.replace("\n", "\r\n"),
        TEXT.replace(" ", "\t"),
        TEXT.replace(" ", "\N{NO-BREAK SPACE}"),
        "\ufeff" + TEXT,
        "% title\n# title\n// title\nc\n\n" + TEXT,
        "C title\n  P CNF  3  2 \n  +1 -2 0 2 3 0",
        "p cnf 3 2\n1\nc inside a clause\n-2\n0 2 3\n",
        "p cnf 3 2 c sizes\n1 -2 0 c 7 0\n2 3 0 # second",
        "p cnf 3 2\n1 -2 0\n2 3 0 %\n0",
    ],
)
def test_harmless_habits_do_not_change_the_formula(text):
    assert parse_dimacs(text) == FORMULA


def test_a_compressed_file_is_read(tmp_path):
    (tmp_path / "f.cnf.gz").write_bytes(gzip.compress(TEXT.encode()))
    assert read_dimacs(tmp_path / "f.cnf.gz") == FORMULA


@pytest.mark.parametrize("formula", [Formula(0, []), Formula(0, [[]]), Formula(9, [[1, 1, -1], [], [2]])])
def test_what_is_written_reads_back_whatever_the_comments_hold(formula):
    assert parse_dimacs(dimacs_text(formula, ["", "a\n1 0\r2 0\u20283 0"])) == formula


@pytest.mark.parametrize(
    ("header", "warning"),
    [
        ("p cnf 3 5", r"5 clauses.*\b2\b"),
        ("p cnf 3 1", r"1 clause.*\b2\b"),
        ("p cnf 2 2", r"2 variables.*\b3\b"),
        ("", "no header"),
    ],
)
def test_the_body_wins_over_the_header_with_a_warning(header, warning):
    with pytest.warns(InputWarning, match=f"f.cnf: .*{warning}"):
        assert parse_dimacs(f"{header}\n1 -2 0\n2 3 0\n", "f.cnf") == FORMULA


def test_a_surplus_last_zero_is_pointed_out_as_an_empty_clause():
    with pytest.warns(InputWarning, match="empty clause"):
        assert parse_dimacs(TEXT + "0\n").clauses[-1] == ()


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("", 1, "empty"),
        ("c only this\n", 1, "comments"),
        ("p cnf 3 3\n1 0\n2 3", 3, "truncated"),
        ("p cnf 3 2\n1 0\n2 -", 3, "truncated"),
        ("c\np cnf 3 2\n", 2, "truncated"),
        ("1 0\n2 3", 2, "no header"),
        ("p cnf 3", 1, "header"),
        ("p cnf -3 1", 1, "header"),
        (TEXT + TEXT, 4, "second header"),
        ("1 0\n" + TEXT, 2, "header.*clause"),
        (TEXT + "%\n0\n1 0\n", 6, "after the '%' on line 4"),
        (TEXT + "% 1 0\n", 4, "after the '%'"),
        ("p cnf 10 1\n1_0 0", 2, "literal"),
        ("p cnf 3 1\n\N{ARABIC-INDIC DIGIT ONE} 0", 2, "literal"),
        ("p cnf 3 1\n1 -0", 2, "literal"),
        ("p cnf 3 1\n2147483648 0", 2, "too large"),
        pytest.param("p cnf 3 1\n" + "9" * 5000, 2, "too large", id="5000 digits"),
        pytest.param("\x1b[2J" * 5000, 1, "not DIMACS", id="terminal codes"),
        ("IheA@GUAo\n", 1, "not DIMACS"),
        ('{"clauses": []}', 1, "JSON"),
        ("<?xml version='1.0'?>", 1, "XML"),
        ("p edge 2 1\ne 1 2", 1, "graph"),
        ("p wcnf 2 1\n5 1 0", 1, "weighted"),
        ("p cnf 2 1\na 1 0\n1 2 0", 2, "QDIMACS"),
        ("p cnf 2 1\nx1 2 0", 2, "XOR"),
    ],
)
def test_a_broken_or_foreign_file_is_refused_with_its_line(text, line, cause):
    with pytest.raises(InputError, match=f"^f.cnf, line {line}: .*{cause}") as caught:
        parse_dimacs(text, "f.cnf")
    assert str(caught.value).isprintable()
    assert len(str(caught.value)) < 250


def admit_small(variables, clauses):
    if variables > 10 or clauses > 10:
        raise InputError("too many")


@pytest.mark.parametrize("header", ["p cnf 1 20000\n", "p cnf 1 1\n", ""])
def test_a_large_formula_is_refused_before_its_end_is_parsed(header):
    with pytest.raises(InputError, match=r"<text>, line \d+: too many"):
        parse_dimacs(header + "1 0\n" * 20_000 + "rubbish", admit=admit_small)


def test_the_final_counts_are_admitted_too():
    with pytest.raises(InputError, match="too many"):
        parse_dimacs("p cnf 1 1\n11 0", admit=admit_small)


@settings(max_examples=200)
@given(st.lists(st.sampled_from(["p cnf 2 2\n", *"\n\n  001-%cpx"]) | st.text(max_size=2)).map("".join))
def test_any_text_is_read_or_refused(text):
    with warnings.catch_warnings(), contextlib.suppress(InputError):
        warnings.simplefilter("ignore", InputWarning)
        parse_dimacs(text)


def test_lines_that_lack_their_zero_are_named():
    with pytest.warns(InputWarning, match=r"3 clauses.*\b1\b.*lack.*line 2"):
        assert parse_dimacs("p cnf 2 3\n1 2\n-1\n-2 0\n").clauses == ((1, 2, -1, -2),)


@pytest.mark.parametrize("parse", [parse_dimacs, parse_qdimacs])
@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("#QCIR-G14 3\nforall(1)\nexists(2)\noutput(3)\n3 = and(1, -2)\n", "line 1: .*QCIR"),
        ("# no mark\nexists(x, y)\noutput(g)\ng = or(x, -y)\n", "line 2: .*QCIR"),
        ("c two\np cnf 3 1\na 1 2 0\nc why\nd 3 1 0\n1 -3 0\n", "line 5: .*DQDIMACS"),
        ("p cnf 1 1\r\nd 1 0\r\n1 0\r\n", "line 2: .*DQDIMACS"),
        ("1 2 0\nd 1 2 0\n0\n", "line 2: .*'d'.*literal"),  # a DRAT proof
    ],
)
def test_qcir_and_dqdimacs_are_refused_by_name(parse, text, message):
    with pytest.raises(InputError, match=f"my.file, {message}"):
        parse(text, "my.file")
