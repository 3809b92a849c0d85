"""Takes the pictures in docs/images from a real dashboard. It uses the browser tests' helper."""

import io
import tempfile
from pathlib import Path

from PIL import Image

from relcore.dashboard.catalogue import KIND_PAGES

from browsing import Person, Server, chromium, new_profile

FOLDER = Path(__file__).parents[1] / "docs" / "images"
_FIRST_TABLE = {"composite": "Lines", "markov": "Transitions"}


def _take(person: Person, name: str) -> None:
    person.page.mouse.move(0, 0)
    person.settle()
    picture = Image.open(io.BytesIO(person.page.screenshot())).convert("RGB")
    picture.quantize(128, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(
        FOLDER / f"{name}.png", optimize=True
    )


def main() -> None:
    FOLDER.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as folder, Server(folder) as server, chromium() as browser:
        person = Person(new_profile(browser, 1280, 860), server.url)
        person.visit("/")
        _take(person, "home")
        for kind in KIND_PAGES:
            person.visit(f"/{kind}")
            person.press("Options")
            person.fill("Seed", "1")
            person.page.keyboard.press("Escape")
            person.run()
            if kind == "frame":
                person.tab("Results")
                person.button("Mechanisms").evaluate("part => part.scrollIntoView({block: 'start'})")
                person.page.mouse.wheel(0, -80)
            elif kind in _FIRST_TABLE:
                person.press(_FIRST_TABLE[kind])
            _take(person, kind)
            if kind == "feeder":
                person.tab("Convergence")
                _take(person, "convergence")


if __name__ == "__main__":
    main()
