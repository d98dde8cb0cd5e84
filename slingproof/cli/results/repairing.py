"""How the results of `repair` and `settle` are printed."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from slingproof.cli.output import Result

if TYPE_CHECKING:
    from slingproof.jobs.repairing import Repair, Settlement

_MOST_EDITS = 12  # in words


def of_repair(repair: "Repair", written: Mapping[str, str | None], brief: bool) -> Result:
    """`written` has the files' names, by their JSON keys. A `brief` result lists no edits in words."""
    lines = [_head(repair), repair.reason]
    edits = (
        []
        if brief
        else sorted(repair.edits, key=lambda edit: (edit.kind in ("close", "nudge"), -edit.distance))
    )
    lines += (f"  {edit}" for edit in edits[:_MOST_EDITS])
    if len(edits) > _MOST_EDITS:
        lines.append(f"  --json has all {len(edits):,} edits.")
    if repair.edits:
        lines.append(f"{repair.kept:.0%} of the blocks stay within 0.25 m of where they were.")
        among = repair.least_among
        lines.append(f"It is proved least among {among}." if among else "It is not proved least.")
    keys: dict[str, object] = {
        key: getattr(repair, key) for key in ("reason", "kept", "proved_least", "least_among")
    }
    keys["edits"] = [edit._asdict() | {"distance": round(edit.distance, 9)} for edit in repair.edits]
    return Result(repair.verdict, repair.basis, lines + _wrote(written), {**keys, **written})


def of_settlement(settlement: "Settlement", written: Mapping[str, str | None]) -> Result:
    lines = [_head(settlement), settlement.reason]
    if settlement.displacements:
        body, distance = max(settlement.displacements.items(), key=lambda item: item[1])
        lines.append(f"The furthest that a body moves is {distance:.3f} m ({body}).")
    keys = {key: getattr(settlement, key) for key in ("reason", "displacements", "lost")}
    return Result(settlement.verdict, settlement.basis, lines + _wrote(written), {**keys, **written})


def _head(result: "Repair | Settlement") -> str:
    return f"{result.verdict} ({result.basis})" if result.basis else result.verdict


def _wrote(written: Mapping[str, str | None]) -> list[str]:
    return [f"wrote {name}" for name in written.values() if name]
