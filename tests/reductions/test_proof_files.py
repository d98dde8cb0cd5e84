"""Proofs that lie beside their certificate, and checks that run out of time."""

import json
import pickle
import re
import shutil
from pathlib import Path

import jsonschema
import pytest
from typer.testing import CliRunner

from birdsim.errors import Deadline, InputWarning, OutOfTime
from formal.cnf import Formula
from formal.dimacs import read_dimacs
from formal.drat import proof as proofs
from formal.drat import trimming
from reductions.certificate import CERTIFICATE
from reductions.check import check_logic
from reductions.sat import audit
from slingproof import (
    InputError,
    check,
    read_certificate,
    read_level,
    reduce,
    verify,
    write_certificate,
    write_report,
)
from slingproof.cli.commands import app
from slingproof.reports.folder import write_folder
from tests.formal import reference

STORED = Path(__file__).parents[1] / "stored/version-1"
CUBE = Formula(3, [(x, y, z) for x in (1, -1) for y in (2, -2) for z in (3, -3)])


@pytest.fixture(scope="module")
def result():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(proofs, "MAX_INLINE", 0)
        return verify(CUBE, samples=1)


@pytest.fixture(scope="module")
def original(result, tmp_path_factory):
    return write_report(result, tmp_path_factory.mktemp("report")).parent


@pytest.fixture
def folder(original, tmp_path):
    return shutil.copytree(original, tmp_path / "moved")


def checked(folder, *words):
    run = CliRunner().invoke(app, ["check", str(folder / "certificate.json"), "--json", *words])
    return run.exit_code, json.loads(run.stdout)


def edit(folder, **changes):
    keys = json.loads((file := folder / "certificate.json").read_text())
    keys["evidence"]["refutation"] |= changes
    file.write_text(json.dumps(keys))


def test_a_large_proof_is_named_in_the_certificate_and_checked_from_its_file(folder):
    keys = json.loads((folder / "certificate.json").read_text())
    jsonschema.validate(keys, CERTIFICATE.schema())
    assert keys["evidence"]["refutation"]["file"] == "proof.drat"
    assert checked(folder)[0] == 0


def test_the_lrat_proof_fits_the_extracted_cnf(folder):
    reference.check_lrat(read_dimacs(folder / "extracted.cnf"), (folder / "proof.lrat").read_bytes())


def test_the_hints_are_sought_once(result, tmp_path, monkeypatch):
    sought, trim = [], trimming._trim
    monkeypatch.setattr(trimming, "_trim", lambda *given: sought.append(given[2]) or trim(*given))
    assert check(result.certificate).verdict == "valid" and not sought
    write_report(result, tmp_path)  # its page has short proofs of its own
    assert not any(isinstance(proof, proofs.ProofFile) for proof in sought)


@pytest.mark.parametrize(
    "change", [lambda text: text[:-2], lambda text: text + b"c\n", lambda text: text[::-1]]
)
def test_an_altered_file_is_invalid(folder, change):
    certificate = read_certificate(folder / "certificate.json")
    assert check(certificate).verdict == "valid"
    (folder / "proof.drat").write_bytes(change((folder / "proof.drat").read_bytes()))
    assert check(certificate).verdict == "invalid"
    status, keys = checked(folder)
    assert status == 1 and re.search(r"proof\.drat.*not.*certificate", keys["reason"])


def test_a_wrong_proof_with_the_right_hash_is_invalid(folder, monkeypatch):
    monkeypatch.setattr(proofs, "MAX_INLINE", 0)
    wrong = proofs.proof_from([b"0\n"])
    (folder / "proof.drat").write_bytes(b"0\n")
    edit(folder, sha256=wrong.sha256, size=2, lines=1)
    status, keys = checked(folder)
    assert status == 1 and "proof line 1" in keys["reason"]


def test_a_size_that_is_made_up_takes_no_memory(folder):
    edit(folder, size=10**18, lines=10**17)
    assert checked(folder)[0] == 1


def test_a_missing_file_is_bad_input(folder):
    (folder / "proof.drat").unlink()
    status, keys = checked(folder)
    assert status == 2 and "proof.drat, is missing" in keys["error"]


@pytest.mark.parametrize(
    "name", ["../proof.drat", "/proof.drat", "..", "", "a\\b", "C:proof", "proof.drat\n"]
)
def test_a_name_cannot_leave_the_folder(folder, name):
    edit(folder, file=name)
    with pytest.raises(InputError, match="refutation"):
        read_certificate(folder / "certificate.json")


def test_a_link_cannot_leave_the_folder(folder, tmp_path):
    (folder / "proof.drat").symlink_to((folder / "proof.drat").rename(tmp_path / "elsewhere"))
    status, keys = checked(folder)
    assert status == 2 and "own folder" in keys["error"]


def test_a_certificate_takes_its_proof_along(result, folder, tmp_path):
    for number, certificate in enumerate([result.certificate, read_certificate(folder / "certificate.json")]):
        write_certificate(
            pickle.loads(pickle.dumps(certificate)), file := tmp_path / str(number) / "mine.json"
        )
        assert check(read_certificate(file)).verdict == "valid"


def test_the_proofs_of_an_equivalence_may_be_files_too(tmp_path, monkeypatch):
    monkeypatch.setattr(proofs, "MAX_INLINE", 0)
    result = verify(Formula(3, [[1], [-1]]), reduce(CUBE).level, samples=1)
    write_report(result, tmp_path)
    assert (tmp_path / "extracted-implies-input.drat").read_text()
    assert checked(tmp_path)[0] == 0


def test_a_report_after_the_deadline_does_without_the_lrat_proof(result, tmp_path):
    with pytest.warns(InputWarning, match=r"proof.lrat.*not written"):
        write_folder(result, tmp_path, "Cube", (), Deadline(0))
    assert not (tmp_path / "proof.lrat").exists() and checked(tmp_path)[0] == 0


def run_out(*_):
    raise OutOfTime


def test_a_proof_that_was_not_checked_in_time_is_not_kept(monkeypatch):
    monkeypatch.setattr(proofs, "MAX_INLINE", 0)
    monkeypatch.setattr(audit, "check_refutation", run_out)
    result = verify(CUBE, samples=1)
    assert result.verdict == "unknown" and not result.certificate.proof_files


def test_a_time_out_inside_the_proof_is_unknown(folder, monkeypatch):
    with pytest.raises(OutOfTime):
        check_logic(read_certificate(folder / "certificate.json"), Deadline(0))
    monkeypatch.setattr(audit, "check_refutation", run_out)
    status, keys = checked(folder, "--timeout", "1000")
    assert (status, keys["verdict"], keys["claim"]) == (3, "unknown", "verified")


@pytest.mark.parametrize("name", ["certificate", "abps-certificate", "gadget-certificate", "stable"])
def test_every_kind_of_check_is_unknown_after_its_timeout(name):
    assert check(read_certificate(STORED / f"{name}.json"), timeout=1e-9).verdict == "unknown"


def test_a_stored_certificate_with_a_proof_file_still_checks():
    certificate = read_certificate(STORED / "proof-file/certificate.json")
    assert certificate.proof_files
    assert check(certificate, read_level(STORED / "unsatisfiable-level.json")).verdict == "valid"
