"""Writes a verification to a folder: the level, the evidence, and a page that explains and replays it."""

import time
import warnings
from collections.abc import Collection
from pathlib import Path

from birdsim.errors import NEVER, Deadline, InputError, InputWarning, OutOfTime
from birdsim.executor import Progress
from birdsim.files.levels import level_text, shots_text
from birdsim.files.results_folder import Content, write_results
from birdsim.files.text import StrPath
from formal.drat.proof import text_of
from formal.drat.spool import Spool
from formal.drat.writing import lrat_text
from reductions.certificate import CERTIFICATE
from reductions.result import Verification
from reductions.sat.choices import pig_clauses
from slingproof.reports.page import report_page

FILES = {
    "level.json": "The level.",
    "extracted.cnf": "The CNF that was read from the pigs.",
    "netlist.graphml": "The gates and tunnels that the problem becomes.",
    "certificate.json": "Every observation and proof behind the verdict.",
    "shots.json": "Shots that kill every pig.",
    "proof.drat": "The proof that extracted.cnf is unsatisfiable, for any DRAT checker.",
    "proof.lrat": "The same proof, trimmed and with hints, for a formally verified LRAT checker.",
    "input-implies-extracted.drat": "The proof that the formula implies extracted.cnf.",
    "extracted-implies-input.drat": "The proof that extracted.cnf implies the formula.",
    "best-shots.json": "The shots of the best attempt.",
    "counterexample-shots.json": "Shots that show the fault.",
    "report.html": "This page.",
}
_PREDICTED = {  # in their place, if the game was too long to replay
    "shots.json": "Shots that kill every pig, by the account. Not all of them were replayed.",
    "best-shots.json": "The shots of the best attempt, by the account. Not all of them were replayed.",
}
_PROOF_NAMES = {
    "refutation": "proof.drat",
    "input_implies_extracted": "input-implies-extracted.drat",
    "extracted_implies_input": "extracted-implies-input.drat",
}
_GRACE = 0.7  # s after the deadline in which to write the proofs that the certificate needs
_SECONDS_PER_BODY = 1e-5  # to write a level, which cannot be stopped halfway
_LEVEL_GRACE = 0.2  # s after the deadline that this may take if there is no verdict


def write_report(verification: Verification, folder: StrPath, title: str = "Formula") -> Path:
    """Write a verification's level, evidence and page, in place of an earlier report's.

    A file of the user's that is in the way is set aside, with an `InputWarning`. An `unknown` leaves a
    finished report on the same level alone, and goes into the subfolder `unfinished`.

    Args:
        verification: From `verify` or `verify_variant`.
        folder: Where to write the files.
        title: The page's title.

    Returns:
        The path of `report.html`.

    Raises:
        InputError: If the folder cannot be written.

    Examples:
        >>> import slingproof
        >>> slingproof.write_report(slingproof.verify("x"), "out").name
        'report.html'
    """
    return write_folder(verification, Path(folder), title, inputs=())


def write_folder(
    verification: Verification,
    folder: Path,
    title: str,
    inputs: Collection[Path],
    deadline: Deadline = NEVER,
    progress: Progress | None = None,
) -> Path:
    """As `write_report`. The `inputs` were read by this run, and stay as they are.

    After the deadline `proof.lrat` is left out, and so is a very large level without a verdict. If a proof
    that the certificate names cannot be written promptly either, this raises `OutOfTime` and the folder stays
    as it was.
    """
    texts = _level(verification, folder, deadline) | _texts(verification)
    proofs = verification.certificate.evidence.proofs
    needed = {*verification.certificate.proof_files, *["refutation"] * bool(verification.best)}
    if verification.best and (hints := _lrat(verification, folder, deadline)):
        texts["proof.lrat"] = iter(hints)
    names = {*texts, *(_PROOF_NAMES[key] for key in needed)}
    purposes = FILES if verification.certificate.evidence.predicted is None else FILES | _PREDICTED
    listed = {name: purposes[name] for name in FILES if name in names}
    page = report_page(verification, title, listed, deadline, progress)
    limit = deadline.or_after(_GRACE) if verification.certificate.proof_files else NEVER
    texts |= {_PROOF_NAMES[key]: text_of(proofs[key], limit) for key in sorted(needed)}
    subject, finished = verification.certificate.level_sha256, verification.verdict != "unknown"
    files = texts | {"report.html": page}
    seen = not finished and _holds_a_verdict(folder, subject)
    written = write_results(
        folder, files, FILES, subject=subject, finished=finished, inputs=inputs, seen_finished=seen
    )
    return written / "report.html"


def _holds_a_verdict(folder: Path, level_sha256: str | None) -> bool:
    if not (file := folder / "certificate.json").is_file():
        return False
    try:
        keys = CERTIFICATE.load(file)
    except InputError:
        return False
    return keys.get("verdict") in ("verified", "refuted") and level_sha256 in (None, keys.get("level_sha256"))


def _lrat(result: Verification, folder: Path, deadline: Deadline) -> Spool | None:
    """A level that is verified has variables, so these clauses are those of `extracted.cnf`, in order."""
    observation, refutation = result.certificate.evidence.observation, result.certificate.evidence.refutation
    assert observation is not None and refutation is not None
    try:
        return Spool(lrat_text(pig_clauses(observation), refutation, deadline))
    except OutOfTime:
        warnings.warn(f"{folder}: the time ran out, so proof.lrat is not written", InputWarning, stacklevel=4)
        return None


def _level(result: Verification, folder: Path, deadline: Deadline) -> dict[str, Content]:
    if result.level is None:
        return {}
    done = time.time() + len(result.level.bodies) * _SECONDS_PER_BODY
    if result.verdict == "unknown" and done > deadline.or_after(0.0).at + _LEVEL_GRACE:
        warnings.warn(f"{folder}: the time ran out, so level.json is not written", InputWarning, stacklevel=4)
        return {}
    return {"level.json": level_text(result.level)}


def _texts(result: Verification) -> dict[str, Content]:
    """All but the level, the proofs and the page."""
    certificate = result.certificate.with_proof_files(lambda key, proof: proof.named(_PROOF_NAMES[key]))
    example = result.counterexample
    texts: dict[str, Content] = {}
    if extracted := result.extracted:
        texts["extracted.cnf"] = extracted.dimacs()
    if result.netlist is not None:
        from slingproof.jobs.support_files import graphml  # a formula does without its imports

        texts["netlist.graphml"] = graphml(result.netlist)
    texts["certificate.json"] = CERTIFICATE.text(certificate)
    if certificate.shots is not None:
        texts["shots.json"] = shots_text(certificate.shots)
    if (
        not result.satisfiable
        and (attempt := result.best.shots if result.best else result.attempt) is not None
    ):
        texts["best-shots.json"] = shots_text(attempt)
    if example and example.shots:
        texts["counterexample-shots.json"] = shots_text(example.shots)
    return texts
