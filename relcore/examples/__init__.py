"""The worked studies that ship with relcore. Each says in its description where its data come from."""

from pathlib import Path

from relcore.errors import InputError, not_one_of
from relcore.formats.files import Opened, load, open_path
from relcore.study import Study

_FOLDER = Path(__file__).parent


def example_names() -> list[str]:
    return sorted(path.stem for path in _FOLDER.glob("*.yaml"))


def example(name: str) -> Study:
    return load(_path(name))


def example_text(name: str) -> str:
    """Its study file."""
    return _path(name).read_text(encoding="utf-8")


def open_named(name: str, examples_only: bool = False) -> Opened:
    """A study file, or an example if `name` does not look like a file's."""
    path = Path(name)
    is_file = not examples_only and (path.suffix or len(path.parts) > 1 or path.is_file())
    return open_path(path if is_file else _path(name))


def _path(name: str) -> Path:
    if name not in example_names():
        raise InputError(not_one_of(name, "an example", example_names()))
    return _FOLDER / f"{name}.yaml"
