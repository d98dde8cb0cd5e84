"""Writes a verification to a folder: the level, the evidence, and a page that explains and replays it."""

from collections.abc import Collection
from pathlib import Path

from birdsim.errors import InputError
from birdsim.files.levels import level_text, shots_text
from birdsim.files.results_folder import write_results
from birdsim.files.text import StrPath
from reductions.certificate import CERTIFICATE
from reductions.result import Verification
from slingproof.jobs.support_files import graphml
from slingproof.reports.page import report_page

FILES = {
    "level.json": "The level.",
    "extracted.cnf": "The CNF that was read from the pigs.",
    "netlist.graphml": "The gates and tunnels that the problem becomes.",
    "certificate.json": "Every observation and proof behind the verdict.",
    "shots.json": "Shots that kill every pig.",
    "proof.drat": "The proof that extracted.cnf is unsatisfiable, for any DRAT checker.",
    "best-shots.json": "The shots of the best attempt.",
    "counterexample-shots.json": "Shots that show the fault.",
    "report.html": "This page.",
}


def write_report(verification: Verification, folder: StrPath, title: str = "Formula") -> Path:
    """Write the files in place of an earlier report's, and return the path of `report.html`.

    A file of the user's that is in the way is set aside, with an `InputWarning`. An `unknown` leaves a
    finished report on the same level alone, and goes into the subfolder `unfinished`. Raises `InputError`.
    """
    return write_folder(verification, Path(folder), title, inputs=())


def write_folder(verification: Verification, folder: Path, title: str, inputs: Collection[Path]) -> Path:
    """As `write_report`. The `inputs` were read by this run, and stay as they are."""
    texts = _texts(verification)
    page = report_page(verification, title, {name: FILES[name] for name in texts})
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


def _texts(result: Verification) -> dict[str, str | bytes]:
    certificate, example = result.certificate, result.counterexample
    texts: dict[str, str | bytes] = {"level.json": level_text(result.level)} if result.level else {}
    if extracted := result.extracted:
        texts["extracted.cnf"] = extracted.dimacs()
    if result.netlist is not None:
        texts["netlist.graphml"] = graphml(result.netlist)
    texts["certificate.json"] = CERTIFICATE.text(certificate)
    if certificate.shots is not None:
        texts["shots.json"] = shots_text(certificate.shots)
    if result.best:
        texts["proof.drat"] = "".join(f"{line}\n" for line in certificate.evidence.refutation or ())
    if (
        not result.satisfiable
        and (attempt := result.best.shots if result.best else result.attempt) is not None
    ):
        texts["best-shots.json"] = shots_text(attempt)
    if example and example.shots:
        texts["counterexample-shots.json"] = shots_text(example.shots)
    return texts
