"""When a level's verdict rests on the gadgets' proofs, and when it does not."""

import lzma
import shutil

import pytest
from msgspec.structs import replace

from birdsim.level import Body
from birdsim.shapes import Box
from formal.cnf import Formula
from gadgets.netlist import contracts
from gadgets.proof import stored
from gadgets.proof.certificate import GADGET_CERTIFICATE
from reductions.evidence import MODEL
from slingproof import check, reduce, verify
from slingproof.reports.folder import write_report
from tests.marks import slow

FORMULA = Formula(1, [[1], [-1]])
LEVEL = reduce(FORMULA).level


def with_rock(friction):
    return replace(
        LEVEL, materials={**LEVEL.materials, "rock": replace(LEVEL.materials["rock"], friction=friction)}
    )


@pytest.mark.parametrize("level", [LEVEL, with_rock(0.5)], ids=["stock", "smoother"])
def test_an_unsatisfiable_formulas_level_is_lost_by_proof_and_assumes_only_the_model(level):
    result = verify(FORMULA, level)
    assert (result.verdict, result.satisfiable, result.basis) == ("verified", False, "proved")
    assert result.assumptions == (MODEL,)
    assert {each.step for each in result.findings if each.basis != "proved"} == {
        each.step for each in result.findings if each.cross_check
    }


def test_the_report_says_in_two_sentences_what_was_proved(tmp_path):
    result = verify(FORMULA)
    write_report(result, tmp_path)
    assert result.proved.count(". ") == 1
    assert result.proved in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert verify(Formula(1, [[1]])).proved is None


CEILING = Body(id="ceiling", kind="terrain", material="rock", x=1.9, y=300, shape=Box(4, 1))


@pytest.mark.parametrize(
    "level",
    [slow(with_rock(0.8)), replace(LEVEL, spent_birds=None), replace(LEVEL, bodies=(*LEVEL.bodies, CEILING))],
    ids=["friction out of range", "birds that stay", "a ceiling that a bird could glance off"],
)
def test_a_level_that_the_proofs_do_not_cover_is_only_sampled(level):
    result = verify(FORMULA, level)
    assert (result.verdict, result.basis, result.proved) == ("verified", "sampled", None)
    assert MODEL not in result.assumptions
    assert any("knocks" in each for each in result.assumptions) == (level.spent_birds is None)


def test_a_certificate_that_only_claims_a_proof_does_not_get_that_basis():
    level = replace(LEVEL, spent_birds=None)
    certificate = verify(FORMULA, level).certificate
    forged = certificate.having(account=replace(certificate.evidence.account, proved=True))
    assert check(forged).basis == check(forged, level).basis == "sampled"
    assert "only tried" in check(forged, level).reason


@pytest.mark.slow
def test_the_check_of_a_level_checks_the_stored_proofs(tmp_path, monkeypatch):
    certificate = verify(FORMULA).certificate
    assert (check(certificate).basis, check(certificate, LEVEL).basis) == ("sampled", "proved")
    shutil.copytree(stored.FOLDER, folder := tmp_path / "catalogue")
    end = GADGET_CERTIFICATE.read(folder / "stopper.json.xz")
    end = replace(end, discs=(replace(end.discs[0], boxes=end.discs[0].boxes[1:]),))
    (folder / "stopper.json.xz").write_bytes(lzma.compress(GADGET_CERTIFICATE.text(end).encode()))
    monkeypatch.setattr(stored, "FOLDER", folder)
    known = {task: held for task, held in contracts._known.items() if task.gadget.name != "stopper"}
    monkeypatch.setattr(contracts, "_known", known)
    assert check(certificate, LEVEL).basis == "sampled"
