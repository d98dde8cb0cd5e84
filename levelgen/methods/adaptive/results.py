"""A player's results: a CSV file with a row for each level, as `compete --csv` writes it for one agent."""

import csv
import io
import re
from pathlib import Path
from typing import NamedTuple

from msgspec.structs import replace

from birdsim.agents.matches import check_size
from birdsim.errors import InputError
from birdsim.files.levels import read_level
from birdsim.files.text import display_name, read_text
from birdsim.level import Level

MOST_ROWS = 1000
_COLUMNS = ("file", "games", "games_won")
_LATEST_HEADER = 20  # lines


class Played(NamedTuple):
    level: Level
    games: int
    won: int


def read_results(path: str) -> tuple[Played, ...]:
    """A level's name is taken from this file's folder, or else from the current one. Raises `InputError`."""
    name, text = display_name(path), read_text(path)
    if not text.strip():
        raise InputError(f"{name}: the file is empty")
    skipped, delimiter, header = _header(text, name)
    reader = csv.reader(
        io.StringIO(text.split("\n", skipped)[-1]), delimiter=delimiter, skipinitialspace=True
    )
    played: dict[Path, Played] = {}
    first, rows = "", 0
    try:
        next(reader)
        for cells in reader:
            row = dict(zip(header, map(str.strip, cells), strict=False))
            if (
                not any(row.values())
                or cells[0].lstrip().startswith("#")
                or list(map(_column, cells)) == header
            ):
                continue
            if (rows := rows + 1) > MOST_ROWS:
                raise InputError(f"there are more than {MOST_ROWS:,} rows, the limit for results")
            if any(map(str.strip, cells[len(header) :])):
                raise InputError(f"the row has {len(cells)} cells, and the header {len(header)}")
            if player := row.get("agent"):
                first = first or player
                if player.casefold() != first.casefold():
                    both = f"{first!r:.40} and {player!r:.40}"
                    raise InputError(f"the column agent names both {both}; keep the rows of one player")
            games, won = _count(row, "games"), _count(row, "games_won")
            if won > games:
                raise InputError(f"games_won is {won}, which is more than the {games} games")
            file = _located(row.get("file", ""), Path(path).parent)
            old = played.get(file) or Played(_playable(file), 0, 0)
            played[file] = Played(old.level, old.games + games, old.won + won)
    except (InputError, csv.Error) as error:
        raise InputError(f"{name}, line {skipped + reader.line_num}: {error}") from None
    if not any(each.games for each in played.values()):
        raise InputError(f"{name}: no row has a game in it")
    return tuple(each for each in played.values() if each.games)


def _header(text: str, name: str) -> tuple[int, str, list[str]]:
    """The lines before it, the delimiter, and the columns."""
    nearest = 1, list(_COLUMNS)  # the line that is most like one, and what it lacks
    for skipped, line in enumerate(text.split("\n", _LATEST_HEADER)[:_LATEST_HEADER]):
        for delimiter in ",;\t|":
            header = [_column(cell) for cell in next(csv.reader([line[:10_000]], delimiter=delimiter), [])]
            missing = [column for column in _COLUMNS if column not in header]
            if len(missing) < len(nearest[1]):
                nearest = skipped + 1, missing
            if not missing:
                if twice := [column for column in _COLUMNS if header.count(column) > 1]:
                    raise InputError(f"{name}, line {skipped + 1}: the column {twice[0]} stands twice")
                return skipped, delimiter, header
    raise InputError(
        f"{name}, line {nearest[0]}: there is no column {nearest[1][0]}; "
        f"results are CSV, with a header that has {', '.join(_COLUMNS)}"
    )


def _column(cell: str) -> str:
    return "_".join(cell.strip().strip('"').lower().replace("-", " ").split())


def _count(row: dict[str, str], column: str) -> int:
    # Three zeros after a mark could be thousands.
    if not (found := re.fullmatch(r"\+?([0-9]{1,9})(?:[.,]00?)?", text := row.get(column, ""))):
        raise InputError(f"{column} must be a whole number, in plain digits, not {text!r:.40}")
    return int(found[1])


def _located(file: str, folder: Path) -> Path:
    for place in folder / file, Path(file), folder / file.replace("\\", "/"):
        try:
            if place.is_file():
                return place.resolve()
        except OSError:  # a name that is too long, say
            continue
    raise InputError(f"there is no level {file!r:.80}, beside this file or in the current folder")


def _playable(file: Path) -> Level:
    level = read_level(file)
    if not level.pigs or not level.birds:
        raise InputError(
            f"{file.name} has no {'bird' if level.pigs else 'pig'}, so it tells nothing of a player"
        )
    check_size(level, file.name)
    return replace(level, annotations={})
