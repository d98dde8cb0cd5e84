"""Relations, support, consistency and difficulty as lines for people, and as keys for `--json`."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from slingproof.cli.output import Result

if TYPE_CHECKING:
    from era.difficulty.measure import Difficulty, Hit, PigReport
    from era.relations import Relations
    from era.support.graph import Support
    from era.support.removal import WeakPoint
    from formal.networks.decision import Consistency

_FATES = {"destroyed": "is destroyed", "collapses": "collapses", "stays": "stays"}
_CASES = {1: "a hit", 2: "a supporter is dragged", 3: "a supporter collapses", 4: "a supporter is destroyed"}


def of_relations(relations: "Relations", as_json: bool) -> Result:
    """There may be millions of pairs, so only the form that is wanted is made."""
    algebra, tolerance = relations.algebra.name, relations.tolerance
    lines = [f"pairs: {len(relations):,}, as a (x, y) b in {algebra}, with a tolerance of {tolerance:g}"]
    keys: dict[str, object] = {"algebra": algebra, "tolerance": tolerance}
    if as_json:
        keys["relations"] = [{"a": a, "b": b, "x": x, "y": y} for a, b, x, y in relations]
    else:
        from era.networks.text import name_text

        names = {name: name_text(name) for name in relations.ids}
        lines += (f"{names[a]} ({x}, {y}) {names[b]}" for a, b, x, y in relations)
    return Result("classified", "proved", lines, keys)


def of_support(
    support: "Support", bodies: Sequence[str], weak: "Sequence[WeakPoint] | None", output: str | None
) -> Result:
    """People get the edges only if they asked for nothing else."""
    lines = [f"edges: {len(support.edges):,}, with a tolerance of {support.tolerance:g}"]
    if not bodies and weak is None and output is None:
        lines += (f"{lower} -> {upper}" for lower, upper in support.edges)
    if support.floating:
        lines.append(f"floating: {', '.join(support.floating)}")
    answers = {name: _about(support, name) for name in bodies}
    for name, answer in answers.items():
        lines.append(f"{name}:")
        lines += (f"  {key.replace('_', ' ')}: {', '.join(ids) or 'none'}" for key, ids in answer.items())
    for point in weak or ():
        lines.append(f"weak point {point.id}, score {point.score}: without it fall {', '.join(point.falls)}")
    if weak is not None and not weak:
        lines.append("weak points: none within reach scores above the threshold; --threshold lowers it")
    if bodies or weak is not None:
        lines.append("What falls is judged by each body's own centre of mass; nothing was simulated.")
    if output:
        lines.append(f"graph: {output}")
    keys = {
        "edges": support.edges,
        "floating": support.floating,
        "tolerance": support.tolerance,
        "bodies": answers,
        "weak_points": weak,
        "output": output,
    }
    return Result("mapped", "proved" if weak is None else "sampled", lines, dict(keys))


def _about(support: "Support", name: str) -> dict[str, tuple[str, ...]]:
    answer = {
        "direct_supporters": support.supporters(name, direct=True),
        "supporters": support.supporters(name),
        "direct_supportees": support.supportees(name, direct=True),
        "supportees": support.supportees(name),
        "falls": support.falls(name),
    }
    if support.graph.nodes[name]["kind"] == "pig":
        shelter = support.shelter(name)
        answer |= {
            "shelter_left": shelter.left,
            "shelter_right": shelter.right,
            "shelter_above": shelter.above,
        }
    return answer


def of_consistency(result: "Consistency", which: tuple[int, int, str], written: Mapping[str, str]) -> Result:
    """`which` is the network's number, how many its file has, and its name. `written` has files by kind."""
    from era.networks.text import name_text

    (number, count, name), algebra = which, result.network.algebra
    verdict = f"{result.verdict} ({result.basis})" if result.basis else result.verdict
    shapes = "intervals" if algebra.dimensions == 1 else "rectangles"
    lines = [
        f"network {number} of {count}: {verdict}" if count > 1 else verdict,
        f"algebra: {algebra.name}, of {shapes}",
        result.reason,
    ]
    conflict = None
    if result.clash:
        network, conflict = result.clash, []
        for first, second, bits, line in network.constraints:
            a, relations, b = network.nodes[first], network.algebra.text(bits), network.nodes[second]
            conflict.append({"a": a, "relations": relations, "b": b, "line": line})
            lines.append(f"{f'line {line}: ' if line else ''}{name_text(a)} {relations} {name_text(b)}")
    if "level" not in written:
        for node, ends in (result.realisation or {}).items():
            axes = algebra.dimensions
            spans = (f"{'xy'[axis]} from {ends[axis]} to {ends[axis + axes]}" for axis in range(axes))
            lines.append(f"{name_text(node)}: {', '.join(spans)}")
    lines += (f"{kind}: {file}" for kind, file in written.items())
    keys = {
        "algebra": algebra.name,
        "network": number,
        "name": name or None,
        "reason": result.reason,
        "realisation": result.realisation,
        "conflict": conflict,
        "minimal": result.minimal,
        "output": written.get("level"),
        "certificate": written.get("certificate"),
    }
    return Result(result.verdict, result.basis, lines, dict(keys))


def of_difficulty(result: "Difficulty") -> Result:
    keys = {
        "h_level": result.h_level,
        "higher_is": "easier",
        "h_easiest": result.h_easiest,
        "shots": result.shots,
        "pigs": result.pigs,
        "impact_factors": {name: hit.impact for name, hit in result.hits.items()},
    }
    if result.h_level is None:
        reason = f"The level has no {'bird' if result.pigs else 'pig'}, so it is neither easy nor hard."
        return Result("undefined", None, ["h_level is undefined", reason], keys | {"reason": reason})
    scale = f"higher is easier: 0 is hardest, {result.h_easiest} easiest"
    lines = [f"ease h_level = {result.h_level:.2f} ({scale})"]
    lines += (f"bird {bird}: {_shot_text(shot)}" for bird, shot in enumerate(result.shots, 1))
    lines += map(_pig_text, result.pigs)
    lines.append("This is a rule of thumb on sampled arcs; nothing was simulated.")
    return Result("measured", "sampled", lines, dict(keys))


def _shot_text(shot: "Hit | None") -> str:
    if shot is None:
        return "nothing is within reach"
    effect = f"impact {shot.impact:.2f}, objects affected: {len(shot.affected)}"
    return f"hits {shot.target}, which {_FATES[shot.fate]} ({effect})"


def _pig_text(pig: "PigReport") -> str:
    parts = ["exposed" if pig.exposed else "out of direct reach"]
    for words, ids in ("rests on", pig.supporters), ("sheltered by", pig.shelters):
        if ids:
            parts.append(f"{words} {', '.join(ids)}")
    if pig.case is None:
        parts.append("no bird affects it")
    else:
        parts.append(f"affected when bird {pig.bird} hits {pig.target} (case {pig.case}: {_CASES[pig.case]})")
    return f"pig {pig.id}: {'; '.join(parts)}"
