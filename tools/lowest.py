"""Prints pip constraints that hold each direct dependency in pyproject.toml at its stated lower bound."""

import re
import tomllib
from collections.abc import Iterator
from pathlib import Path

_USERS_EXTRAS = ("auth", "dask", "matpower", "opendss")
_LOWER_BOUND = re.compile(r"(?P<name>[\w.-]+)(?:\[.*\])?>=(?P<version>[\w.]+)")


def constraints() -> Iterator[str]:
    """One pin for each requirement of the build, of the package and of the extras that users install."""
    settings = tomllib.loads(Path("pyproject.toml").read_text(encoding="utf-8"))
    requirements = [*settings["build-system"]["requires"], *settings["project"]["dependencies"]]
    for extra in _USERS_EXTRAS:
        requirements += settings["project"]["optional-dependencies"][extra]
    for requirement in requirements:
        if bound := _LOWER_BOUND.match(requirement):
            yield f"{bound['name']}=={bound['version']}"


if __name__ == "__main__":
    print("\n".join(constraints()))
