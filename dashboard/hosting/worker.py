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
from collections.abc import Callable
from functools import partial
from typing import Any

from relcore.comparison import convergence
from relcore.errors import AnalysisError, InputError
from relcore.formats.files import from_cells
from relcore.formats.results import pack
from relcore.result import Result
from relcore.sampling.cluster import cluster
from relcore.sampling.options import Progress
from relcore.study import Study

# The tasks that a request can name. Any other task is the name of a planning question.
RUN = "run"
REPEATS = "repeats"
CANCEL = "cancel"  # the line that ends the present request early

Send = Callable[..., None]
_Requests = queue.SimpleQueue[tuple[str, threading.Event]]  # each line, with the event that cancels it
_STANDARD_OUTPUT = 1
_STANDARD_ERROR = 2


def main() -> None:
    """Answer requests, one after the other, until the server closes standard input."""
    answers = os.fdopen(os.dup(_STANDARD_OUTPUT), "w", buffering=1, encoding="ascii")
    os.dup2(_STANDARD_ERROR, _STANDARD_OUTPUT)  # whatever a library prints must not end up among the answers

    def send(**message: Any) -> None:
        answers.write(json.dumps(message) + "\n")

    requests = _Requests()
    threading.Thread(target=_listen, args=(requests,), daemon=True).start()
    while True:
        line, cancel = requests.get()
        try:
            _carry_out(json.loads(line), cancel, send)
        except MemoryError:
            send(failure="The run needed more memory than the server has.")
        except Exception:  # the server's log gets the traceback, and the page a sentence
            traceback.print_exc()
            send(failure="relcore met an internal error. The server's log has the details; your study is safe.")
        send(done=True)


def _listen(requests: _Requests) -> None:
    """Read the server's lines. This has a thread of its own, so that a cancel is heard during a run."""
    cancel = threading.Event()
    for line in sys.stdin:
        if line.strip() == CANCEL:
            cancel.set()
        else:
            cancel = threading.Event()
            requests.put((line, cancel))
    os._exit(0)  # the server is gone


def _carry_out(request: dict[str, Any], cancel: threading.Event, send: Send) -> None:
    """Send a result or a refusal for each step of the request. One step's refusal does not stop the others."""
    study = from_cells(request["cells"])
    for step, calculate in _steps(study, request["task"], request["inputs"]).items():
        if cancel.is_set():
            return
        send(step=step)
        progress = partial(_report, send, step)
        try:
            with cluster(request["scheduler"]) as executor:
                result = calculate(**request["options"], cancel=cancel, progress=progress, executor=executor)
                send(result=pack(result))
        except (AnalysisError, InputError) as error:
            send(refusal=[step, str(error)])


def _steps(study: Study, task: str, inputs: dict[str, Any]) -> dict[str, Callable[..., Result]]:
    """The calculations of a task, by name. Each takes the options of a run."""
    if task == RUN:
        return {method: partial(study.run, method) for method in inputs["methods"]}
    if task == REPEATS:
        return {task: lambda **options: convergence(study, **inputs, **options).to_result(study.kind)}
    return {task: partial(study.ask, task, **inputs)}


def _report(send: Send, step: str, progress: Progress) -> None:
    """Send a simulation's estimate so far, with the fields of `jobs.Point`."""
    estimate = progress.estimate
    point = {
        "step": step,
        "watched": progress.index,
        "done": progress.done,
        "total": progress.total,
        "value": estimate.value,
        "std_error": estimate.std_error,
        "low": estimate.low,
        "high": estimate.high,
    }
    send(progress=point)


if __name__ == "__main__":
    main()
