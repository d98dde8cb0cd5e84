"""Reads networks from files and text. The first thing in a file tells its format."""

import re
import warnings
from collections.abc import Iterator

from birdsim.errors import InputError, InputWarning
from birdsim.files.json_text import parse_json
from birdsim.files.text import StrPath, display_name, read_text
from era.algebra import algebras
from era.networks.formats import gqr, own, qualreas, sparq
from era.networks.formats.draft import MAX_LINE as MAX_LINE
from era.networks.formats.draft import Source
from era.networks.network import MAX_CONSTRAINTS, Graph, Network

MAX_IN_FILE = 10 * MAX_CONSTRAINTS  # nodes and constraints, of all its networks together

_COMMENTS = re.compile(r"(?:[\s\ufeff]++|#.*+)*+")


def read_network(path: StrPath, *, algebra: str | None = None) -> Graph:
    """Read a network of relations from a file: one of ours, or one of GQR, SparQ or qualreas.

    A file that could mean something else gives an `InputWarning`, which says how it was read.

    Args:
        path: The file, plain or compressed, or `-` for standard input.
        algebra: The algebra of a file that names none. By default it is the smallest that fits.

    Returns:
        A `MultiDiGraph` with the attribute `algebra`, whose edges have `relations`.

    Raises:
        InputError: With the file, the place and the cause, if it cannot be used or holds several networks.

    Examples:
        >>> import era
        >>> from pathlib import Path
        >>> _ = Path("day.net").write_text("algebra: allen\\nlunch b|m walk")
        >>> list(era.read_network("day.net").edges())
        [('lunch', 'walk')]
    """
    return parse_network(read_text(path), display_name(path), algebra=algebra)


def read_networks(path: StrPath, *, algebra: str | None = None) -> list[Graph]:
    """Read all the networks of a file. Those of GQR and SparQ may hold several.

    Args:
        path: The file, plain or compressed, or `-` for standard input.
        algebra: The algebra of a file that names none. By default it is the smallest that fits.

    Returns:
        The networks in order, each as from `read_network`, and with the attribute `name` if it has one.

    Raises:
        InputError: With the file, the place and the cause, if it cannot be used.

    Examples:
        >>> from era.networks.text import read_networks
        >>> from pathlib import Path
        >>> _ = Path("two.csp").write_text("1 #first\\n0 1 ( < m )\\n.\\n1 #second\\n0 1 ( d )\\n.\\n")
        >>> [network.name for network in read_networks("two.csp")]
        ['first', 'second']
    """
    return [network.graph() for network in _parsed(read_text(path), display_name(path), algebra)]


def parse_network(text: str, name: str = "<text>", *, algebra: str | None = None) -> Graph:
    """Read a network of relations from the text of a file, in any format that `read_network` takes.

    Args:
        text: The text.
        name: What messages call the text.
        algebra: The algebra of a text that names none. By default it is the smallest that fits.

    Returns:
        A `MultiDiGraph` with the attribute `algebra`, whose edges have `relations`.

    Raises:
        InputError: With the place, if the text is not one network.

    Examples:
        >>> import era
        >>> network = era.parse_network("lunch (<, m, o) walk")
        >>> network.graph["algebra"], list(network.edges())
        ('allen', [('lunch', 'walk')])
    """
    first, *others = _parsed(text, name, algebra)
    if others:
        raise InputError(f"{name}: it holds {len(others) + 1} networks, and one is needed")
    return first.graph()


def name_text(node: object) -> str:
    """A node's name as the file spells it."""
    name = str(node)
    if re.fullmatch(own.BARE_NAME, name):
        return name
    return f"“{name}”" if '"' in name else f'"{name}"'


def _parsed(text: str, name: str, algebra: str | None) -> list[Network]:
    text = text.lstrip("\ufeff")
    source = Source(text, None if algebra is None else algebras.algebra(algebra))
    reading, found, size = _reading(source, name), [], 0
    try:
        for network in reading:
            found.append(network)
            if (size := size + len(network.nodes) + len(network.constraints)) > MAX_IN_FILE:
                raise InputError(f"the file has more than {MAX_IN_FILE:,} nodes and constraints, the limit")
        if not found:
            raise InputError("the file has no network, only comments")
    except InputError as error:
        raise InputError(f"{name}{source.place and ', '}{source.place}: {error}") from None
    for place, doubt in source.doubts:
        warnings.warn(f"{name}, {place}: {doubt}", InputWarning, stacklevel=3)
    return found


def _reading(source: Source, name: str) -> Iterator[Network]:
    """No line of our own format begins as one of the others does."""
    start = next(_COMMENTS.finditer(source.text)).end()
    if qualreas.BEGINNING.match(source.text, start):
        return qualreas.networks(source, parse_json(source.text, name))
    if sparq.BEGINNING.match(source.text, start):
        return sparq.networks(source)
    return gqr.networks(source) if gqr.BEGINNING.match(source.text, start) else own.networks(source)
