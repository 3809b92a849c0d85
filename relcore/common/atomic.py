"""Writing a file so that it is replaced whole or not at all."""

import os
import secrets
import shutil
import stat
from pathlib import Path

from relcore.errors import InputError

_ANYONE_MAY_WRITE = stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH


def check_replaceable(path: Path) -> None:
    """Raise InputError if `path` is marked read-only, is no ordinary file, or lies in a folder that does not exist.

    Renaming a new file over an old one needs only the folder's permission, so the file's own must be looked at here.
    """
    try:
        mode = path.stat().st_mode
    except FileNotFoundError:
        if path.parent.is_dir():
            return
        raise InputError(f"{path}: it cannot be written, because there is no folder {path.parent}.") from None
    except OSError as error:
        raise InputError(f"{path}: it cannot be written ({error.strerror}).") from None
    if not stat.S_ISREG(mode):
        raise InputError(f"{path}: it cannot be written, because it is a folder or a device. Give another name.")
    if not mode & _ANYONE_MAY_WRITE or not os.access(path, os.W_OK):
        raise InputError(f"{path}: it is marked read-only, so it was not replaced. Give another name.")


def write_atomically(path: Path, content: bytes) -> None:
    """Write a draft beside the file, and rename it over the file once it is safely on disk."""
    check_replaceable(path)
    target = path.resolve()
    draft = target.parent / f".{secrets.token_hex(8)}.tmp"
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise InputError(f"{path}: it cannot be written ({error.strerror}).") from None
    finally:
        if draft.exists():
            draft.unlink()
