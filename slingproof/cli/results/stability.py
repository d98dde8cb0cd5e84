"""How the verdicts of `stability` are printed: in words, as JSON keys, and as a table."""

from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from slingproof.cli.output import Result
from slingproof.cli.results.spreadsheet import csv_line

if TYPE_CHECKING:
    from formal.statics.verdict import Stability

_PLAIN_KEYS = (
    *("method", "reason", "moving", "needs_friction", "floating", "overlapping", "tolerance"),
    *("findings", "tilt", "tilt_score", "least_friction", "critical", "score", "displacements"),
)
_MOST_FINDINGS = 10  # in words


def of_stability(result: "Stability", certificate: str | None, margins: bool) -> Result:
    from formal.statics.verdict import listed

    lines = [
        "unknown" if result.verdict == "unknown" else f"{result.verdict} ({result.basis})",
        result.reason,
    ]
    lines += (f"{finding.rule}: {finding.message}" for finding in result.findings[:_MOST_FINDINGS])
    if len(result.findings) > _MOST_FINDINGS:
        lines.append(f"--json has all {len(result.findings):,} findings.")
    if 0 < len(result.causes) < len(result.moving) or any(cause.on for cause in result.causes):
        lines.append(f"Cause: {listed(list(map(str, result.causes)))}.")
    if result.displacements:
        body, distance = max(result.displacements.items(), key=lambda item: item[1])
        lines.append(f"The furthest that a body moves is {distance:.3f} m ({body}).")
    if result.floating:
        lines.append(f"Floating: {listed(result.floating)}.")
    if result.overlapping:
        lines.append(f"Overlapping: {listed([f'{a} with {b}' for a, b in result.overlapping])}.")
    if result.score is not None:
        lines.append(f"Its score is {result.score:.4g}.")
    if result.tilt:
        least, greatest = result.tilt
        lines.append(
            f"It survives a tilt from {least:g}° to {greatest:g}°, and scores {result.tilt_score}/18."
        )
    if result.least_friction is not None:
        lines.append(f"The least friction that holds it is {result.least_friction:g}.")
    elif margins and not result.margins_timed_out:
        lines.append("No friction was found that holds it.")
    if result.critical is not None:
        lines.append(
            f"It cannot lose: {listed(result.critical)}." if result.critical else "It can lose any one body."
        )
    if certificate:
        lines.append(f"wrote {certificate}")
    keys: dict[str, object] = {key: getattr(result, key) for key in _PLAIN_KEYS}
    keys["forces"] = [force._asdict() for force in result.forces]
    keys["motion"] = [move._asdict() for move in result.motion]
    keys["causes"] = [cause._asdict() for cause in result.causes]
    return Result(result.verdict, result.basis, lines, keys | {"certificate": certificate})


class Table:
    """One line for each level, printed as soon as it is decided."""

    def __init__(self, files: Sequence[str], tilt: bool, margins: bool, score: bool, as_csv: bool) -> None:
        self.as_csv, self.verdicts = as_csv, Counter[str]()
        self.widths = {"file": max(map(len, [*files, "file"])), "verdict": 8, "basis": 9, "moving": 6}
        if as_csv:
            self.widths |= dict.fromkeys(("needs_friction", "floating", "overlapping"), 0)
        if score:
            self.widths["score"] = 10
        if tilt:
            self.widths |= {"tilt_least": 10, "tilt_greatest": 13, "tilt_score": 10}
        if margins:
            self.widths |= {"least_friction": 14, "critical": 8}
        self.widths["reason"] = 0

    def head(self) -> list[str]:
        return [self._line(list(self.widths))]

    def row(self, file: str, result: Result) -> list[str]:
        self.verdicts[result.verdict] += 1
        cells: dict[str, Any] = {
            "file": file,
            "verdict": result.verdict,
            "basis": result.basis,
            **result.keys,
        }
        cells["tilt_least"], cells["tilt_greatest"] = cells.get("tilt") or (None, None)
        cells.setdefault("reason", cells.get("error"))
        if not self.as_csv:
            cells["score"] = None if cells.get("score") is None else f"{cells['score']:.4g}"
            notes = [line for line in result.lines[2:] if line.startswith(("Floating", "Overlapping"))]
            cells["reason"] = " ".join([cells["reason"], *notes])
        return [self._line([cells.get(column) for column in self.widths])]

    def foot(self) -> list[str]:
        counts = ", ".join(f"{count:,} {verdict}" for verdict, count in sorted(self.verdicts.items()))
        return [] if self.as_csv else ["", counts]

    def _line(self, values: Sequence[object]) -> str:
        cells = [self._listed(value) if isinstance(value, tuple) else value for value in values]
        if self.as_csv:
            return csv_line(cells)
        texts = (
            "" if cell is None else cell if isinstance(cell, str) else str(cell).lower() for cell in cells
        )
        return "  ".join(map(str.ljust, texts, self.widths.values())).rstrip()

    def _listed(self, items: tuple[Any, ...]) -> str | int:
        """A list is counted for people, and spelt out in CSV."""
        names = (item if isinstance(item, str) else " with ".join(item) for item in items)
        return "; ".join(names) if self.as_csv else len(items)
