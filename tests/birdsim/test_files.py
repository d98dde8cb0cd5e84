import bz2
import gzip
import lzma
import os
from pathlib import Path

import pytest

from birdsim.errors import InputError, InputWarning
from birdsim.files import text
from birdsim.files.atomic import write_file, write_files
from birdsim.files.text import read_text, text_in

CLEAN = "café\ntwo\n"


@pytest.mark.parametrize(
    "data",
    [
        *(
            CLEAN.encode(name)
            for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
        ),
        ("\ufeff" + CLEAN).encode("utf-16-be"),
        ("\ufeff" + CLEAN).encode("utf-32-be"),
        CLEAN.replace("\n", "\r\n").encode(),
        CLEAN.replace("\n", "\r").encode(),
        CLEAN.encode() + b"\x1a",
        gzip.compress(CLEAN.encode(), mtime=0),
        bz2.compress(CLEAN.encode("utf-16")),
        lzma.compress(CLEAN.encode()),
        lzma.compress(CLEAN.encode(), lzma.FORMAT_ALONE),
    ],
)
@pytest.mark.filterwarnings("error")
def test_a_file_reads_the_same_however_it_was_saved(tmp_path, data):
    (tmp_path / "f").write_bytes(data)
    assert read_text(tmp_path / "f") == CLEAN


@pytest.mark.parametrize(
    ("data", "read", "encoding"),
    [
        ("“café”".encode("cp1252"), "“café”", "Windows-1252"),
        ("café".encode() + b"\xff", "cafÃ©ÿ", "Windows-1252"),  # one stray byte in UTF-8
        (b"caf\xe9\x81", "café\x81", "Latin-1"),  # Windows-1252 lacks five bytes
    ],
)
def test_text_that_is_not_unicode_is_read_with_a_warning_that_names_the_encoding(data, read, encoding):
    with pytest.warns(InputWarning, match=f"^given: .*{encoding}"):
        assert text_in(data, "given") == read


@pytest.mark.parametrize("short", ["¬x & y", "é", "x", "xy"])
def test_a_short_text_in_utf_8_is_not_taken_for_another_encoding(short):
    assert text_in(short.encode(), "given") == short


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_wide_text_needs_no_mark_and_little_ascii_but_must_be_whole(encoding):
    assert text_in("¬¬é".encode(encoding), "given") == "¬¬é"
    with pytest.raises(InputError, match=r"^given, line 1: .*truncated"):
        text_in("¬x & y".encode(encoding)[:-1], "given")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32"])
def test_an_empty_text_is_read_in_silence(encoding, caplog):
    assert (text_in("".encode(encoding), "given"), caplog.text) == ("", "")


@pytest.mark.parametrize("compress", [gzip.compress, bz2.compress, lzma.compress])
def test_a_truncated_archive_is_refused(tmp_path, compress):
    (tmp_path / "f").write_bytes(compress(CLEAN.encode() * 100)[:-9])
    with pytest.raises(InputError, match=r"f: .*truncated"):
        read_text(tmp_path / "f")


def test_an_archive_is_unpacked_no_further_than_the_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(text, "MAX_BYTES", 2**20)
    (tmp_path / "f").write_bytes(gzip.compress(b" " * 2**22))
    with pytest.raises(InputError, match=r"f: .*1 MiB"):
        read_text(tmp_path / "f")


def test_what_is_no_text_file_is_named(tmp_path):
    (tmp_path / "image").write_bytes(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR")
    for name, cause in ("image", "binary"), ("missing", "No such file"), (".", "folder"):
        with pytest.raises(InputError, match=cause):
            read_text(tmp_path / name)


@pytest.mark.parametrize("failure", [KeyboardInterrupt(), OSError(28, "No space left on device")])
def test_a_failed_write_changes_no_file_and_leaves_no_draft(tmp_path, monkeypatch, failure):
    (tmp_path / "a").write_text("old")
    calls = []

    def fail_on_the_second(_descriptor):
        calls.append(1)
        if len(calls) == 2:
            raise failure

    monkeypatch.setattr(os, "fsync", fail_on_the_second)
    with pytest.raises((KeyboardInterrupt, InputError)):
        write_files({tmp_path / "a": "new", tmp_path / "b": "new"})
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"a": "old"}


def test_writing_makes_folders_and_keeps_links_and_modes(tmp_path):
    write_file(tmp_path / "deep/real", "one")
    (tmp_path / "deep/real").chmod(0o600)
    (tmp_path / "link").symlink_to(tmp_path / "deep/real")
    write_file(tmp_path / "link", "two")
    assert (tmp_path / "link").is_symlink()
    assert (tmp_path / "deep/real").read_text() == "two"
    assert (tmp_path / "deep/real").stat().st_mode & 0o777 == 0o600


def test_a_file_in_place_of_a_folder_is_named(tmp_path):
    write_file(tmp_path / "a", "")
    with pytest.raises(InputError, match=r"b: .*file.*folder"):
        write_file(Path(tmp_path, "a", "b"), "")


def test_the_mark_of_utf_16_over_narrow_text_is_passed_over(tmp_path):
    (tmp_path / "odd").write_bytes(b"\xff\xfe" + "<Level> é".encode())
    assert read_text(tmp_path / "odd") == "<Level> é"
