"""Prints the requirements of one extra in pyproject.toml, with those of the extras that it includes."""

import re
import sys
import tomllib
from collections.abc import Iterator
from pathlib import Path


def requirements(extra: str) -> Iterator[str]:
    project = tomllib.loads(Path("pyproject.toml").read_text(encoding="utf-8"))["project"]
    for requirement in project["optional-dependencies"][extra]:
        if own := re.fullmatch(r"relcore\[(.*)\]", requirement):
            for other in own[1].split(","):
                yield from requirements(other.strip())
        else:
            yield requirement


if __name__ == "__main__":
    print("\n".join(requirements(sys.argv[1])))
