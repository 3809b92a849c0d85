"""Many people edit on one dashboard while one of them runs 10^10 samples.

They speak the page's own protocol, since twenty browsers on the same machine would measure the browsers.
"""

import json
import random
import socket
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import connect

from benchmarks.timing import Rows, timed
from relcore.workspace import Workspace

_EDITS, _PAUSE_SECONDS = 10, 3.0


class _Window:
    def __init__(self, port: int, page: str) -> None:
        self.socket = connect(
            f"ws://127.0.0.1:{port}/_stcore/stream", subprotocols=["streamlit"], max_size=None, proxy=None
        )
        self.page, self.query, self.widgets = page, "", dict[str, str]()

    def send(self, **values: dict[str, Any]) -> None:
        """Sets widgets, each known by its label or else its type, and waits for the whole page."""
        message = BackMsg()
        message.rerun_script.page_name, message.rerun_script.query_string = self.page, self.query
        for name, value in values.items():
            message.rerun_script.widget_states.widgets.add(id=self.widgets[name], **value)
        self.socket.send(message.SerializeToString())
        while True:
            reply = ForwardMsg.FromString(self.socket.recv(120))
            self.query = reply.page_info_changed.query_string or self.query
            if part := reply.delta.new_element.WhichOneof("type"):
                element = getattr(reply.delta.new_element, part)
                if part == "exception":
                    raise SystemExit("A page failed.")
                self.widgets[getattr(element, "label", part)] = getattr(element, "id", "")
            if reply.HasField("script_finished") and reply.script_finished == ForwardMsg.FINISHED_SUCCESSFULLY:
                return


def _edit(window: _Window, number: int) -> list[float]:
    rng, edited, waits = random.Random(number), {}, []
    for row in range(_EDITS):
        time.sleep(rng.uniform(0, 2 * _PAUSE_SECONDS))
        edited[row] = {"repair_hours": f"{number}.{row}5"}
        state = {"string_value": json.dumps({"edited_rows": edited, "added_rows": [], "deleted_rows": []})}
        waits.append(timed(lambda state=state: window.send(dataframe=state))[0])
    return waits


def latency(users: int) -> Rows:
    yield (
        f"{users} people, an edit every {_PAUSE_SECONDS:g} s each",
        "Median, ms",
        "95%, ms",
        "Longest, ms",
        "Edits kept",
    )
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    command = [sys.executable, "-m", "relcore", "dashboard", "--no-browser", "--port", str(port), "--workspace"]
    with (
        tempfile.TemporaryDirectory() as folder,
        subprocess.Popen([*command, folder], stdout=subprocess.PIPE) as server,
    ):
        try:
            assert server.stdout
            server.stdout.readline()
            workspace, runner = Workspace(Path(folder)), _Window(port, "limit_state")
            for busy in (False, True):
                windows = [_Window(port, "feeder") for _ in range(users - 1)]
                for window in (runner, *windows):
                    window.send()
                if busy:
                    runner.send(Samples={"string_value": "1e10"}, Run={"trigger_value": True})
                    if "Cancel" not in runner.widgets:
                        raise SystemExit("The long run did not start.")
                with ThreadPoolExecutor(users) as pool:
                    waits = 1000 * np.array(list(pool.map(_edit, windows, range(users))))
                drafts = [workspace.drafts.get(window.query.removeprefix("draft=")) for window in windows]
                kept = sum(
                    bool(draft) and draft.cells["sections"][row]["repair_hours"] == f"{number}.{row}5"
                    for number, draft in enumerate(drafts)
                    for row in range(_EDITS)
                )
                times = (f"{value:.0f}" for value in np.percentile(waits, [50, 95, 100]))
                yield "One runs 10^10 samples" if busy else "Nothing runs", *times, f"{kept} of {waits.size}"
        finally:
            server.kill()
