"""What a wheel would hold."""

import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
INSTALLED_AS = {"relcore": "relcore", "dashboard": "relcore/dashboard"}


@pytest.mark.slow
def test_every_source_file_is_packaged(tmp_path):
    """A folder without __init__.py, or a data file that pyproject.toml does not list, works only in a checkout."""
    pytest.importorskip("Cython")
    steps = ["egg_info", "--egg-base", tmp_path, "build_py", "--build-lib", tmp_path]
    subprocess.run([sys.executable, "setup.py", "--quiet", *steps], cwd=ROOT, check=True, capture_output=True)
    missing = []
    for folder, installed in INSTALLED_AS.items():
        for path in (ROOT / folder).rglob("*.*"):
            is_source = path.suffix not in (".pyc", ".so", ".pyd") and not path.name.startswith(".")
            if is_source and not (tmp_path / installed / path.relative_to(ROOT / folder)).exists():
                missing.append(path)
    assert not missing
