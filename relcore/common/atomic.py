"""Writing a file so that it is replaced whole or not at all."""

import os
import secrets
import shutil
from pathlib import Path

from relcore.errors import InputError


def write_atomically(path: Path, content: bytes) -> None:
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
