"""The gates beside a level that is a circuit. Labels only name things: states come from the recording."""

from birdsim.ballistics.aim import lob
from birdsim.files.document import to_plain
from birdsim.level import Level
from gadgets.netlist.finding import find_sites

_KINDS = {"aut": "AUT", "selector": "Selector", "random": "Random"}


def circuit(level: Level) -> list[dict[str, object]] | None:
    """Entrances and gates, with the labels, gadgets and order that the level gives them, if it does."""
    if level.spent_birds != "vanish":
        return None
    entries, names = level.annotations.get("gates"), {}
    for entry in entries if isinstance(entries, tuple) else ():
        match entry:
            case {"x": int(x) | float(x), "y": int(y) | float(y), "label": str(label), "group": str(group)}:
                names[x, y] = label, group
    sites: list[dict[str, object]] = []
    ranks = {place: rank for rank, place in enumerate(names)}
    found = sorted(find_sites(level), key=lambda site: ranks.get((site.x, site.y), len(ranks)))
    for number, site in enumerate(found, 1):
        label, group = names.get((site.x, site.y), (_KINDS.get(site.kind, f"#{number}"), ""))
        sites.append({"kind": site.kind, "x": site.x, "y": site.y, "label": label, "group": group})
        if site.kind == "entrance":
            sites[-1]["shot"] = to_plain(lob(level.slingshot, level.gravity, (site.x, site.y)))
        elif site.cell.travel and site.movable:
            sites[-1] |= {"key": site.movable[0], "threshold": round(site.threshold(), 4)}
    return sites or None
