"""The files that the manual's examples read. A wheel carries them, so the manual works without a checkout."""

from pathlib import Path

from birdsim.errors import InputError
from birdsim.files.atomic import write_files
from birdsim.files.text import StrPath

_PACKAGE = Path(__file__).parents[1]


def write_examples(folder: StrPath = "examples") -> tuple[Path, ...]:
    """Copy the manual's example files into a folder.

    Args:
        folder: Where to put them.

    Returns:
        Their paths.

    Raises:
        InputError: If one that is there has been edited, or the folder cannot be written.

    Examples:
        >>> import slingproof
        >>> "tower.json" in [path.name for path in slingproof.write_examples()]
        True
    """
    home = _PACKAGE / "examples" if (_PACKAGE / "examples").is_dir() else _PACKAGE.parent / "examples"
    found = (path for path in sorted(home.rglob("*")) if path.is_file() and "__pycache__" not in path.parts)
    contents = {Path(folder, path.relative_to(home)): path.read_bytes() for path in found}
    missing = {}
    for path, content in contents.items():
        try:
            if path.read_bytes() != content:
                raise InputError(f"{path}: this differs from the example of that name; choose another folder")
        except FileNotFoundError:
            if path.is_symlink():
                raise InputError(
                    f"{path}: this is a link that leads nowhere; choose another folder"
                ) from None
            missing[path] = content
        except OSError as error:
            raise InputError(f"{path}: cannot write it: {error.strerror}") from None
    write_files(missing)
    return tuple(contents)
