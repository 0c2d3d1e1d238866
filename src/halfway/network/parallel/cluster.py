"""Run the pieces of a job on Dask. Every worker gets the prepared network once, and needs no disk in common with us."""

import asyncio
import secrets
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, TypeVar
from weakref import WeakKeyDictionary, ref

from halfway.errors import InputError, ServiceError
from halfway.network.engine import Engine
from halfway.network.loading import load_engine
from halfway.routing.router import JobSize
from halfway.store.prepared import write_prepared
from halfway.support import progress

try:
    from distributed import Client, KilledWorker, Scheduler, SchedulerPlugin, Worker, WorkerPlugin, get_worker
except ImportError as error:
    raise InputError('Running on a cluster needs Dask. Install it with: pip install "dask[distributed]"') from error

_Result = TypeVar("_Result")
_CONNECT_TIMEOUT_S = 10
_sent: "WeakKeyDictionary[Client, dict[str, ref[Engine]]]" = WeakKeyDictionary()  # By the name of its plugin.
_sending = threading.Lock()


@contextmanager
def connected(address: str) -> Iterator[Client]:
    """Connect to a scheduler for one command."""
    try:
        client = Client(address, timeout=_CONNECT_TIMEOUT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ServiceError(
            f"Cannot reach a Dask scheduler at {address}: {error}. "
            "Start one with `dask scheduler`, and give the address that it prints, such as tcp://host:8786."
        ) from error
    with client:
        yield client


class Cluster:
    """The Workers of a Dask client."""

    def __init__(self, engine: Engine, client: Client, size: JobSize) -> None:
        if not isinstance(client, Client):
            raise InputError(
                f"client must be a dask.distributed.Client, as in Client('tcp://host:8786'), not {client!r}."
            )
        self._client, self._size = client, size
        with _sending, _cluster_errors(client):
            self._plugin_name = _plugin_of(engine, client)
        if not self._thread_count():
            progress.note("The scheduler has no workers yet. Waiting for one: start it with `dask worker ADDRESS`.")

    def start(self, work: Callable[..., _Result], *arguments: Any) -> Callable[[], _Result]:
        # Wrapped, so that Dask neither searches the arguments for its own objects nor takes them apart.
        with _cluster_errors(self._client):
            future = self._client.submit(_DaskTask(self._plugin_name, self._size, work, arguments), key=_new_name())
        return _cluster_errors(self._client)(future.result)

    def most_at_once(self) -> int:
        return 2 + 2 * self._thread_count()

    def _thread_count(self) -> int:
        with _cluster_errors(self._client):
            return sum(self._client.nthreads().values())


class _DaskTask:
    """One piece of a job, as a Dask worker calls it."""

    def __init__(self, plugin_name: str, size: JobSize, work: Callable[..., Any], arguments: tuple[Any, ...]) -> None:
        self._plugin_name, self._size, self._work, self._arguments = plugin_name, size, work, arguments

    def __call__(self) -> Any:
        plugin = get_worker().plugins.get(self._plugin_name)
        if not isinstance(plugin, _EnginePlugin) or plugin.engine is None:
            raise ServiceError("A worker could not open the network. Its log says why; check its version of Halfway.")
        plugin.engine.router.expect(*self._size)
        return self._work(plugin.engine.router, *self._arguments)


class _EnginePlugin(WorkerPlugin):
    """Opens the network on each worker. The scheduler also hands it to workers that join late or are restarted."""

    def __init__(self, prepared: bytes, max_snap_m: float, caches_labels: bool) -> None:
        self._prepared, self._max_snap_m, self._caches_labels = prepared, max_snap_m, caches_labels
        self.engine: Engine | None = None

    async def setup(self, worker: Worker) -> None:
        self._path = Path(worker.local_directory, f"{_new_name()}.halfway")
        await asyncio.to_thread(self._open)  # Meanwhile the worker must go on answering the scheduler.

    def _open(self) -> None:
        self._path.write_bytes(self._prepared)
        self._prepared = b""
        self.engine = load_engine(self._path, cache=self._caches_labels, max_snap_m=self._max_snap_m)

    def teardown(self, worker: Worker) -> None:
        self.engine = None
        with suppress(OSError):
            self._path.unlink()


class _CleanupPlugin(SchedulerPlugin):
    """Takes a client's networks off the workers once it leaves, which a client that is killed cannot do itself."""

    idempotent = True

    def __init__(self, client_id: str) -> None:
        self.name, self._client_id = f"halfway-{client_id}", client_id

    def remove_client(self, scheduler: Scheduler, client: str) -> None:
        if client == self._client_id:
            scheduler.remove_plugin(self.name)
            for name in scheduler.worker_plugins:
                if name.startswith(self.name):
                    scheduler.loop.add_callback(scheduler.unregister_worker_plugin, None, name)


def _plugin_of(engine: Engine, client: Client) -> str:
    """Return the name of the engine's plugin, which is sent on first use. Plugins of deleted engines are removed."""
    sent = _sent.setdefault(client, {})
    for name, reference in list(sent.items()):
        if reference() is engine:
            return name
        if reference() is None:
            client.unregister_worker_plugin(name)
            del sent[name]
    cleanup = _CleanupPlugin(client.id)
    client.register_plugin(cleanup)
    _send(engine, client, name := f"{cleanup.name}-{_new_name()}")
    sent[name] = ref(engine)
    return name


def _send(engine: Engine, client: Client, name: str) -> None:
    engine.router.searcher.build_hierarchy()
    with progress.task("Sending the network to the workers"), TemporaryDirectory() as folder:
        # Addresses are looked up here, so workers need no index of them.
        write_prepared(
            path := Path(folder, "network.halfway"), replace(engine.prepared(), addresses=None), durable=False
        )
        client.register_plugin(_EnginePlugin(path.read_bytes(), engine.router.max_snap_m, engine.caches_labels), name)


def _new_name() -> str:
    return f"halfway-{secrets.token_hex(8)}"


@contextmanager
def _cluster_errors(client: Client) -> Iterator[None]:
    """Raise ServiceError in place of Dask's errors."""
    _check_open(client)
    try:
        yield
    except (OSError, ImportError, CancelledError, KilledWorker) as error:
        raise ServiceError(
            f"The cluster could not finish the job: {error}. Check that the client is open, that the scheduler is "
            "running, and that it and its workers have enough memory and this version of Halfway."
        ) from error
    except Exception:
        _check_open(client)  # A client that is closed during a call fails with errors of any type.
        raise


def _check_open(client: Client) -> None:
    if client.status in ("closing", "closed"):
        raise ServiceError(
            "The Dask client is closed. Make a new Client, or make the call inside its `with` block; "
            "without `client`, the job runs on this machine."
        )
