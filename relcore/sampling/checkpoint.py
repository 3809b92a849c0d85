"""The state of a run in a file, from which it goes on to the very same result."""

import io
import json
import zipfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from relcore.common.atomic import write_atomically
from relcore.errors import InputError

_HEAD = "relcore_run"


@dataclass(frozen=True)
class Checkpoint:
    """The file that keeps a run's state."""

    path: Path
    identity: str = ""  # of the study, the method and the version

    def read(self) -> tuple[dict[str, Any], dict[str, NDArray[Any]]] | None:
        """Return its plain values and its arrays, or None if there is no such file yet."""
        if not self.path.exists():
            return None
        try:
            with self.path.open("rb") as file, np.load(file, allow_pickle=False) as stored:
                arrays = dict(stored)
            return json.loads(arrays.pop(_HEAD).tobytes()), arrays
        except (OSError, ValueError, KeyError, TypeError, EOFError, zipfile.BadZipFile):
            raise InputError(f"{self.path}: it is not a relcore checkpoint. Give another name.") from None

    def write(self, values: dict[str, Any], arrays: dict[str, NDArray[Any]]) -> None:
        """Replace the file with these plain values and arrays."""
        parts: dict[str, Any] = {**arrays, _HEAD: np.frombuffer(json.dumps(values).encode(), np.uint8)}
        file = io.BytesIO()
        np.savez(file, **parts)
        write_atomically(self.path, file.getvalue())
