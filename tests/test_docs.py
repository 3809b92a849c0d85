import re
import runpy
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = {page.name: page for page in (ROOT / "README.md", *ROOT.glob("docs/*.md"))}


def test_the_format_page_is_that_of_the_models():
    page = runpy.run_path(str(ROOT / "tools" / "format_page.py"))["page"]()
    assert PAGES["format.md"].read_text(encoding="utf-8") == page, "Run make docs."


@pytest.mark.parametrize("name", sorted(PAGES))
def test_links_lead_somewhere_and_the_python_runs(name, tmp_path, monkeypatch):
    text = PAGES[name].read_text(encoding="utf-8")
    for file, anchor in re.findall(r"\]\(([\w./]*)(?:#([\w-]+))?\)", text):
        target = PAGES[name].parent / (file or name)
        assert target.exists()
        assert not anchor or f"# {anchor}\n" in re.sub(r"(?<!#) ", "-", target.read_text(encoding="utf-8").lower())
    monkeypatch.chdir(tmp_path)
    (script := tmp_path / "page.py").write_text("\n".join(re.findall(r"```python\n(.*?)```", text, re.DOTALL)), "utf-8")
    runpy.run_path(str(script))
