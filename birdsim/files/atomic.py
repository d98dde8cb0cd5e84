"""The one way out: a file appears whole or not at all, even after Ctrl-C or a full disk."""

import os
import secrets
import shutil
from collections.abc import Mapping
from pathlib import Path

from birdsim.errors import InputError
from birdsim.files.text import StrPath


def write_file(path: StrPath, content: str | bytes) -> None:
    """Write one file, creating its folder if need be. Raises `InputError`."""
    write_files({Path(path): content})


def write_files(contents: Mapping[Path, str | bytes]) -> None:
    """Write several files. None replaces its predecessor until all are on the disk."""
    drafts: dict[Path, Path] = {}
    path = Path()
    try:
        for path, content in contents.items():
            data = encoded(content)
            if path.exists() and not path.is_file():
                path.write_bytes(data)  # a pipe or a device must not be replaced; a folder raises
                continue
            target = path.resolve()  # write through a symbolic link
            target.parent.mkdir(parents=True, exist_ok=True)
            drafts[target] = target.with_name(f".slingproof-{secrets.token_hex(6)}.part")
            write_new(drafts[target], data)
            if target.exists():
                shutil.copymode(target, drafts[target])
        for path, draft in drafts.items():
            draft.replace(path)
    except (FileExistsError, NotADirectoryError):
        raise InputError(f"{path}: cannot write it: a file stands where its folder should be") from None
    except OSError as error:
        raise InputError(f"{path}: cannot write it: {error.strerror}") from None
    finally:
        for draft in drafts.values():
            if draft.exists():
                draft.unlink()


def encoded(content: str | bytes) -> bytes:
    return content.encode(errors="backslashreplace") if isinstance(content, str) else content


def write_new(path: Path, data: bytes) -> None:
    """Create a file that is not there yet, and wait until it is on the disk. Raises `OSError`."""
    with path.open("xb") as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())
