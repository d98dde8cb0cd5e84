import bz2
import gzip
import io
import json
import lzma
import re
import tarfile
import zipfile

import pytest

from bench.bombs import png
from birdsim.errors import InputError
from birdsim.files.json_text import MAX_DEPTH, parse_json
from birdsim.files.text import text_in
from tests.slingproof.inputs.readers import JSON_READERS, READERS

ENCODINGS = "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-le", "utf-32-be", "cp1252"
FORMS = {
    **{name: lambda text, name=name: text.encode(name) for name in ENCODINGS},
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "no last newline": str.rstrip,
    "blank lines at the end": lambda text: text + "\n \n\x1a",
    "indented": lambda text: "".join(f"  {line} \t\n" for line in text.splitlines()),
    "gzip": lambda text: gzip.compress(text.encode()) + bytes(8),
    "bzip2, in two streams": lambda text: bz2.compress(text[:9].encode()) + bz2.compress(text[9:].encode()),
    "xz": lambda text: lzma.compress(text.encode("utf-16"), preset=0),
}
# These take each other's files.
FAMILIES = (
    {"dimacs", "qdimacs"},
    {"xml", "level"},
    {"certificate", "stable", "unstable", "circuit-won", "circuit-lost", "gadget-certificate"},
)


@pytest.mark.parametrize("name", READERS)
def test_a_file_gives_the_same_however_it_was_saved(name, tmp_path):
    reader = READERS[name]
    clean = reader.on(reader.sample(), tmp_path)
    assert not isinstance(clean, InputError)
    for form, save in FORMS.items():
        assert reader.on(save(reader.sample()), tmp_path) == clean, form


@pytest.mark.parametrize("name", READERS)
def test_an_empty_file_a_folder_and_a_missing_file_are_named(name, tmp_path):
    reader = READERS[name]
    for content in "", " \r\n", b"\xef\xbb\xbf", gzip.compress(b""):
        assert "empty" in str(reader.on(content, tmp_path)).removeprefix(str(tmp_path))
    for path, cause in (tmp_path, r": .*\bfolder"), (tmp_path / "none", "No such file"):
        with pytest.raises(InputError, match=cause):
            reader.read(path)


@pytest.mark.slow
@pytest.mark.parametrize("name", [*JSON_READERS, "xml"])
def test_a_file_that_is_cut_anywhere_is_called_truncated(name, tmp_path):
    text = READERS[name].sample().rstrip()
    for end in range(1, len(text), 1 if name == "shots" else len(text) // 25):
        assert "truncated" in str(READERS[name].on(text[:end], tmp_path)).removeprefix(str(tmp_path)), end


@pytest.mark.parametrize("name", JSON_READERS)
def test_a_whole_number_may_have_a_point_or_an_exponent(name, tmp_path):
    reader = READERS[name]
    for spelling in "{}.0", "{}e0":
        keys = json.loads(reader.sample(), parse_int=lambda digits, s=spelling: f"@{s.format(digits)}@")
        text = re.sub('"@|@"', "", json.dumps(keys))
        assert reader.on(text, tmp_path) == reader.on(reader.sample(), tmp_path)


@pytest.mark.parametrize("name", READERS)
def test_another_readers_file_is_refused(name, tmp_path):
    own = next((family for family in FAMILIES if name in family), {name})
    if name == "upload":
        own = {"upload", "dimacs", "qdimacs", "xml", "level"}
    for other in READERS.keys() - own:
        error = READERS[name].on(READERS[other].sample(), tmp_path)
        assert isinstance(error, InputError), other
        if name in JSON_READERS and other in JSON_READERS:
            assert READERS[other].format in str(error)


def _zipped():
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("a.cnf", "p cnf 0 0")
    return packed.getvalue()


def _tarred():
    with tarfile.open(fileobj=(packed := io.BytesIO()), mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("a.cnf"))
    return packed.getvalue()


BINARY = _zipped(), _tarred(), b"\xff\xd8\xff\xe0\0\x10JFIF\0\1\1\0\0\1", png(9, 9)
FOREIGN = (
    b"%PDF-1.7\n1 0 obj",
    b"\x28\xb5\x2f\xfd\x04\x58",  # Zstandard
    rb"{\rtf1\ansi p cnf 1 1\par}",
    b"<!DOCTYPE html>\n<html><body>Not found</body></html>",
    b'<svg xmlns="http://www.w3.org/2000/svg"></svg>',
    b"version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 1\n",
    b"(set-logic QF_UF)\n(assert true)\n",
)


@pytest.mark.parametrize("name", READERS)
def test_a_foreign_file_is_refused(name, tmp_path):
    for content in BINARY:
        assert "binary" in str(READERS[name].on(content, tmp_path)).removeprefix(str(tmp_path))
    for content in FOREIGN:
        assert isinstance(READERS[name].on(content, tmp_path), InputError), content


@pytest.mark.parametrize(
    ("old", "new", "place", "cause"),
    [
        ('"bodies"', '"Bodies"', "`Bodies`", "`bodies`"),
        ('"pig"', '"PIG"', "bodies[1].kind", "`pig`"),
        ('"circle"', '"ball"', "bodies[1].shape", "box, circle, polygon"),
        ('"share"', '"amount"', "noise", "share, seed"),
        ("0.4", '"0.4"', "bodies[0].shape.width", "quotes"),
        ('"chêne",', '"che\u0302ne",', "bodies[0]", "accents"),
        ("1000", "2.5", "birds.count", "`int`"),
        ('{\n  "birds"', '```json\n{"birds"', "line 1, column 1", "```"),
        ("0.4", "0,4", "line 5, column 88", "0,4"),  # after a character of two bytes
        ("0.4", ".4", "line 5, column 86", " .4"),
        ("0.4", "0.4m", "line 5, column 89", "0.4m"),
        ("0.4", "nan", "line 5", "nan"),
        ("0.4", "[1e300, -1e999]", "line 5, column 95", "infinite"),
        ("0.4", "9" * 400 + ".0", "line 5, column 86", "digits"),
        ("null", "None", "line 3", "None"),
        ("7}", "7,}", "line 2", "comma"),
        ('"vanish",', '"vanish", // gone', "line 2, column 54", "// gone"),
        ('"vanish"', "“vanish”", "line 2, column 44", "“vanish”"),
        ('"noise"', "noise", "line 2, column 54", "key"),
        ('"noise"', '\N{NO-BREAK SPACE}"noise"', "line 2, column 54", "\\xa0"),
        ("here", r"\ud83d\ude00 \\ud800 \ud800", "line 10", "\\ud800"),
        ("}]}\n}\n", "}]}\n}\n{}", "line 12, column 1", "trailing"),
    ],
)
def test_a_slip_in_json_is_named_with_its_place(old, new, place, cause, tmp_path):
    level = READERS["level"]
    message = str(level.on(level.sample().replace(old, new), tmp_path)).removeprefix(str(tmp_path))
    assert place in message and cause in message


@pytest.mark.parametrize("inside", ["", "0"])
def test_json_may_be_nested_as_deep_as_the_limit_and_no_deeper(inside):
    text = "[" * MAX_DEPTH + inside + "]" * MAX_DEPTH
    assert parse_json(text, "deep") == json.loads(text)
    with pytest.raises(InputError, match=f"deep.*{MAX_DEPTH}"):
        parse_json(f"[{text}]", "deep")


@pytest.mark.parametrize("compress", [gzip.compress, bz2.compress, lzma.compress])
def test_a_damaged_second_stream_does_not_shorten_a_formula(compress, tmp_path):
    content = compress(b"1 0\n") + b"?" + compress(b"-1 0\n")[1:]
    assert "damaged" in str(READERS["dimacs"].on(content, tmp_path)).removeprefix(str(tmp_path))


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_wide_text_without_a_mark_may_begin_with_a_sign(encoding, tmp_path):
    upload = READERS["upload"]
    assert upload.on("⊥ ∨ ¬x".encode(encoding), tmp_path) == upload.on("⊥ | ~x", tmp_path)
    assert text_in("∀x∃y".encode(encoding), "") == "∀x∃y"
