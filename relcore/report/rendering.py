"""Turns charts into SVG in a process of its own.

The renderer is a JavaScript engine. It reserves a very large address space, and where it cannot, it ends the whole
process instead of raising an error. This file is also that process's program, so it imports nothing from relcore.
"""

import json
import subprocess
import sys
from typing import Any

_MOST_SECONDS = 600  # a report's charts take a few seconds


def render(specifications: list[dict[str, Any]]) -> list[str]:
    """The SVG of each Vega-Lite specification, in order. The list is short if the renderer failed on the way."""
    if not specifications:
        return []
    request = json.dumps(specifications).encode()
    try:
        done = subprocess.run(
            [sys.executable, "-P", __file__], input=request, capture_output=True, timeout=_MOST_SECONDS, check=False
        )
    except (OSError, subprocess.TimeoutExpired):
        return []
    *whole_lines, _ = done.stdout.split(b"\n")
    return [json.loads(line) for line in whole_lines if line.startswith(b'"')]


def _serve() -> None:
    import vl_convert

    for specification in json.load(sys.stdin):
        svg = vl_convert.vegalite_to_svg(specification, allowed_base_urls=[])
        print(json.dumps(svg), flush=True)


if __name__ == "__main__":
    _serve()
