"""The process that carries out runs, apart from the server, so that it can be stopped whatever it is doing.

Requests come as lines of JSON on standard input, where the line `cancel` ends the present one early. Each is answered
by lines of progress, results and refusals, and last by `done`.
"""

import json
import os
import queue
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from relcore.comparison import convergence
from relcore.errors import AnalysisError, InputError
from relcore.formats.files import from_cells
from relcore.formats.results import pack
from relcore.result import Result
from relcore.sampling.cluster import cluster
from relcore.sampling.options import Progress, RunOptions
from relcore.study import Study

RUN, REPEATS = "run", "repeats"  # any other task is the name of a question
Send = Callable[..., None]


def _steps(study: Study, request: dict[str, Any]) -> Iterator[tuple[str, Callable[..., Result]]]:
    task, inputs = request["task"], request["inputs"]
    if task == RUN:
        yield from ((method, partial(study.run, method)) for method in inputs["methods"])
    elif task == REPEATS:
        yield task, lambda **options: convergence(study, **inputs, **options).to_result(study.kind)
    else:
        yield task, partial(study.ask, task, **inputs)


def _report(send: Send, step: str, progress: Progress) -> None:
    estimate = progress.estimate
    send(
        progress=[
            step,
            progress.index,
            progress.done,
            progress.total,
            estimate.value,
            estimate.std_error,
            estimate.low,
            estimate.high,
        ]
    )


def _carry_out(request: dict[str, Any], cancel: threading.Event, send: Send) -> None:
    study = from_cells(request["cells"]).noting(request["notes"])
    for step, call in _steps(study, request):
        if cancel.is_set():
            return
        send(step=step)
        options: RunOptions = {**request["options"], "cancel": cancel, "progress": partial(_report, send, step)}  # type: ignore[typeddict-item]
        try:
            with cluster(request["scheduler"]) as executor:
                send(result=pack(call(**options | {"executor": executor})))
        except (AnalysisError, InputError) as error:
            send(refusal=[step, str(error)])


def main() -> None:
    channel = os.fdopen(os.dup(1), "w", buffering=1, encoding="ascii")
    os.dup2(2, 1)  # whatever a library prints must not end up among the answers
    requests: queue.SimpleQueue[tuple[str, threading.Event]] = queue.SimpleQueue()

    def send(**message: Any) -> None:
        channel.write(json.dumps(message) + "\n")

    def listen() -> None:
        cancel = threading.Event()
        for line in sys.stdin:
            if line == "cancel\n":
                cancel.set()
            else:
                requests.put((line, cancel := threading.Event()))
        os._exit(0)  # the server is gone

    threading.Thread(target=listen, daemon=True).start()
    while True:
        line, cancel = requests.get()
        try:
            _carry_out(json.loads(line), cancel, send)
        except MemoryError:
            send(failure="The run needed more memory than the server has.")
        except Exception:  # the server's log gets the traceback, and the page a sentence
            traceback.print_exc()
            send(failure="The run failed on a fault in relcore. The server's log has the details; your study is safe.")
        send(done=True)


if __name__ == "__main__":
    main()
