"""A Dask cluster as an executor for simulations."""

from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future
from contextlib import contextmanager
from typing import Any

from relcore.errors import InputError, quoted

_RETRIES = 2  # of a task whose worker has died
_CONNECT_SECONDS = 10


def _call(held: list[Callable[..., Any]], *arguments: Any) -> Any:
    return held[0](*arguments)


def _held(work: Callable[..., Any]) -> list[Callable[..., Any]]:
    return [work]


class DaskExecutor(Executor):
    """An executor on a Dask cluster that sends each model once.

    The model goes as a task's result, not as scattered data, so that the scheduler can make it again when the workers
    that held it die.
    """

    def __init__(self, client: Any) -> None:
        self._client = client
        self._tasks = client.get_executor(pure=False, retries=_RETRIES)
        self._sent: tuple[object, Any] = None, None

    @property
    def workers(self) -> int:
        """The threads of all the cluster's workers."""
        return max(sum(self._client.nthreads().values()), 1)

    def submit(self, work: Callable[..., Any], /, *arguments: Any) -> Future[Any]:  # type: ignore[override]
        """Start `work` on the cluster. It is sent only if it differs from the last one."""
        if self._sent[0] is not work:
            self._sent = work, self._client.submit(_held, work, pure=False)
        future: Future[Any] = self._tasks.submit(_call, self._sent[1], *arguments)
        return future


def as_executor(given: Any) -> Any:
    """A Dask client, or the executor that it gives, is wrapped so that the model travels once."""
    client = getattr(given, "_client", given) if type(given).__name__ == "ClientExecutor" else given
    return DaskExecutor(client) if hasattr(client, "get_executor") else given


@contextmanager
def cluster(address: str | None) -> Iterator[Executor | None]:
    """An executor on the Dask scheduler at this address; None without one."""
    if address is None:
        yield None
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError("Running on a cluster needs an extra: pip install 'relcore[dask]'") from None
    try:
        client: Any = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {quoted(address)} ({error}).") from None
    with client:
        if not client.nthreads():
            raise InputError(f"The Dask scheduler at {quoted(address)} has no workers. Start some with `dask worker`.")
        yield DaskExecutor(client)
