import bz2
import gzip
import io
import json
import lzma
import re
import tarfile
import zipfile

import pytest

from birdsim.errors import InputError
from levelgen.methods.sketch.decoding import read_shades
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
    for path, cause in (tmp_path, "this is a folder"), (tmp_path / "none", "No such file"):
        with pytest.raises(InputError, match=cause):
            reader.read(path)


@pytest.mark.slow
@pytest.mark.parametrize("name", [*JSON_READERS, "xml"])
def test_a_file_that_is_cut_anywhere_is_called_truncated(name, tmp_path):
    text = READERS[name].sample().rstrip()
    for end in range(1, len(text), 1 if name == "shots" else len(text) // 25):
        assert "is the file truncated?" in str(READERS[name].on(text[:end], tmp_path)), text[:end]


@pytest.mark.parametrize("name", JSON_READERS)
def test_a_whole_number_may_have_a_point_or_an_exponent(name, tmp_path):
    reader = READERS[name]
    for spelling in "{}.0", "{}e0":
        keys = json.loads(reader.sample(), parse_int=lambda digits, s=spelling: f"@{s.format(digits)}@")
        text = re.sub('"@|@"', "", json.dumps(keys))
        assert reader.on(text, tmp_path) == reader.on(reader.sample(), tmp_path)


@pytest.mark.parametrize("name", READERS)
def test_another_readers_file_is_called_what_it_is(name, tmp_path):
    own = next((family for family in FAMILIES if name in family), {name})
    if name == "upload":
        own = {"upload", "dimacs", "qdimacs", "xml", "level"}
    for other in READERS.keys() - own:
        error = READERS[name].on(READERS[other].sample(), tmp_path)
        assert isinstance(error, InputError), other
        seems = READERS[other].seems or ""
        if other == "level":  # it leaves out its `format`
            seems += "|JSON"
        assert not seems or re.search(f"(seems to be|the format is) .*({seems})", str(error)), error


def _zipped():
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("a.cnf", "p cnf 0 0")
    return packed.getvalue()


def _tarred():
    with tarfile.open(fileobj=(packed := io.BytesIO()), mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("a.cnf"))
    return packed.getvalue()


FOREIGN = {
    "a zip archive": _zipped(),
    "a tar archive": _tarred(),
    "a PDF": b"%PDF-1.7\n1 0 obj",
    "a JPEG": b"\xff\xd8\xff\xe0\0\x10JFIF",
    "compressed with Zstandard": b"\x28\xb5\x2f\xfd\x04\x58",
    "rich text": rb"{\rtf1\ansi p cnf 1 1\par}",
    "an HTML page": b"<!DOCTYPE html>\n<html><body>Not found</body></html>",
    "an SVG": b'<svg xmlns="http://www.w3.org/2000/svg"></svg>',
    "a Git LFS pointer": b"version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 1\n",
    "SMT-LIB": b"(set-logic QF_UF)\n(assert true)\n",
}


@pytest.mark.parametrize("name", READERS)
def test_a_foreign_file_is_called_what_it_is(name, tmp_path):
    for kind, content in FOREIGN.items():
        assert f"seems to be {kind}" in str(READERS[name].on(content, tmp_path))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"bodies"', '"Bodies"', "unknown field `Bodies`; did you mean `bodies`?"),
        ('"pig"', '"PIG"', "at bodies[1].kind: invalid enum value 'PIG'; did you mean `pig`?"),
        ('"circle"', '"ball"', "the choices here are: box, circle, polygon"),
        ('"share"', '"amount"', "the keys here are: share, seed"),
        ("0.4", '"0.4"', "width: expected `float`, got `str`; write a number, without quotes"),
        ('"chêne",', '"che\u0302ne",', "whose accents `materials` stores otherwise"),
        ('{\n  "birds"', '```json\n{"birds"', "remove the lines of backticks"),
        ("0.4", "0,4", "line 5, column 88: not valid JSON (write a number with a decimal point"),
        ("0.4", ".4", "write a number as in 0.5"),
        ("0.4", "0.4m", "with no unit"),
        ("0.4", "nan", "must be finite"),
        ("1000", "2.5", "at birds.count: expected `int`"),
        ("null", "None", "in lower case"),
        ("7}", "7,}", "remove the comma"),
        ('"vanish",', '"vanish", // gone', "no comments"),
        ('"vanish"', "“vanish”", "straight double quotes"),
        ('"noise"', "noise", "need double quotes"),
        ('"noise"', '\N{NO-BREAK SPACE}"noise"', "invisible character"),
        ("here", r"\ud83d\ude00 \\ud800 \ud800", "line 10, column 61: \\ud800 is half of a character"),
        ("}]}\n}\n", "}]}\n}\n{}", "a second JSON value"),
    ],
)
def test_a_slip_in_json_is_named_with_its_remedy(old, new, message, tmp_path):
    level = READERS["level"]
    assert message in str(level.on(level.sample().replace(old, new), tmp_path))


@pytest.mark.parametrize("compress", [gzip.compress, bz2.compress, lzma.compress])
def test_a_damaged_second_stream_does_not_shorten_a_formula(compress, tmp_path):
    content = compress(b"1 0\n") + b"?" + compress(b"-1 0\n")[1:]
    assert "truncated or damaged" in str(READERS["dimacs"].on(content, tmp_path))


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_wide_text_without_a_mark_may_begin_with_a_sign(encoding, tmp_path):
    upload = READERS["upload"]
    assert upload.on("⊥ ∨ ¬x".encode(encoding), tmp_path) == upload.on("⊥ | ~x", tmp_path)


def test_a_sketch_that_is_no_picture_is_called_what_it_is(tmp_path):
    for kind in "a PDF", "an SVG", "a zip archive", "empty":
        (tmp_path / "given").write_bytes(FOREIGN.get(kind, b""))
        with pytest.raises(InputError, match=f"the file (seems to be|is) {kind}"):
            read_shades(tmp_path / "given")
