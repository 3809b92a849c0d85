"""Installs relcore as its users would, in a new environment outside the checkout, and tries it there.

It takes the last commit: first as the wheel that is built from the sdist, and then by its git URL, with Clang where
there is one.
"""

import json
import os
import shutil
import socket
import subprocess
import sys
import tempfile
import urllib.request
import venv
from pathlib import Path

ROOT = Path(__file__).parents[1]
PAGES = """
import sys, relcore.dashboard
from pathlib import Path
from streamlit.testing.v1 import AppTest
from relcore.dashboard.hosting import services, settings
assert Path(sys.prefix) in Path(relcore.__file__).parents, relcore.__file__
services.start(settings.Settings(workspace=Path("pages.sqlite")))
app = AppTest.from_file(str(Path(services.__file__).with_name("script.py")), default_timeout=120).run()
assert not app.exception and app.button, app.exception
app.button(key="new feeder").click().run()
assert not app.exception and "Run" in [button.label for button in app.button], app.exception
"""


def try_out(programs: Path, folder: Path) -> None:
    command = [programs / "relcore", "compare", "rts79", "--method", "analytic", "--method", "sequential"]
    found = json.loads(subprocess.check_output([*command, "--seed", "1", "--json"], cwd=folder))
    if "agree" not in found["verdict"]:
        sys.exit(found["verdict"])
    subprocess.run([programs / "relcore", "report", "bridge"], cwd=folder, check=True)
    subprocess.run([programs / "python", "-c", PAGES], cwd=folder, check=True)
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    command = [programs / "relcore", "dashboard", "--no-browser", "--port", str(port), "--workspace", folder]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as server:
        try:
            print(server.stdout and server.stdout.readline(), end="")
            direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
            direct.open(f"http://127.0.0.1:{port}/", timeout=60).close()
        finally:
            server.kill()


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        venv.create(folder / "env", with_pip=True)
        programs = folder / "env" / ("Scripts" if os.name == "nt" else "bin")
        install = [str(programs / "python"), "-m", "pip", "install", "--quiet", "--no-compile"]
        subprocess.run(["git", "clone", "--quiet", ROOT, folder / "source"], check=True)
        subprocess.run([*install, "build"], check=True)
        subprocess.run(
            [programs / "python", "-m", "build", "--quiet", "--outdir", folder, folder / "source"], check=True
        )
        shutil.rmtree(folder / "source", ignore_errors=True)
        subprocess.run([*install, *folder.glob("*.whl")], check=True)
        try_out(programs, folder)
        compiler = (
            {"CC": "clang", "LDSHARED": "clang -shared"} if shutil.which("clang") and sys.platform == "linux" else {}
        )
        subprocess.run(
            [*install, "--force-reinstall", "--no-deps", f"git+{ROOT.as_uri()}"], env=os.environ | compiler, check=True
        )
        try_out(programs, folder)
    print("The wheel and the git URL both install and run.")


if __name__ == "__main__":
    main()
