"""Solves the points of a batch on a Dask cluster. Importing this needs `distributed`."""

import io
import logging
import pickle
import sys
import threading
import time
import uuid
import warnings
import zlib
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import Any

import distributed

import clsc_desktop
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.network.resolve import resolve
from clsc_desktop.domain.problems import InputError
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.jobs.requests import ClusterError
from clsc_desktop.methods.running.executor import Item, Outcome, Work

_CONNECTING, _WAITING_FOR_WORKERS = 5.0, 20.0  # Seconds.
_POLL, _WORKERS_POLL = 0.05, 0.25
_OR_LOCALLY = (
    "Or solve on this computer: leave out --scheduler, or clear Plan > Cluster for batches."
)
_LOST = f"The connection to the Dask scheduler was lost. Start it again. {_OR_LOCALLY}"
_NO_WORKERS_LEFT = f"The Dask cluster has lost all its workers. Start one again. {_OR_LOCALLY}"


class Cluster:
    def __init__(self, client: Any) -> None:
        self._client = client

    def run(
        self,
        work: Work[Item, Outcome],
        network: Network,
        items: Sequence[Item],
        stop: threading.Event,
    ) -> Iterator[tuple[int, Outcome]]:
        client, name = self._client, f"clsc-{uuid.uuid4().hex}"
        # A task and not scattered data, so that it survives the loss of every worker that has it.
        packed = zlib.compress(pickle.dumps((network.tables, work)), 1)
        batch = client.submit(_Batch, packed, clsc_desktop.__version__, name, key=name)
        waiting = {
            number: client.submit(_solve, batch, item, key=f"{name}-{number}", priority=-number)
            for number, item in enumerate(items)
        }
        try:
            for number, packed in self._arrivals(waiting, stop):
                yield number, _Unpickler(packed, network.tables).load()
        finally:
            if waiting and client.status == "running":
                distributed.Event(name, client).set()
                client.cancel(list(waiting.values()))

    def _arrivals(
        self, waiting: dict[int, Any], stop: threading.Event
    ) -> Iterator[tuple[int, bytes]]:
        last_news = time.monotonic()
        while waiting and not stop.wait(_POLL):
            if self._client.status != "running":
                raise ClusterError(_LOST)
            for number in [number for number, future in waiting.items() if future.done()]:
                yield number, self._outcome_of(waiting[number])
                del waiting[number]
            if time.monotonic() > last_news + _WAITING_FOR_WORKERS:
                self._require_a_worker()
                last_news = time.monotonic()

    def _outcome_of(self, future: Any) -> bytes:
        """It lies on its worker until it is fetched. If that is lost first, Dask waits for ever."""
        patience = _WAITING_FOR_WORKERS
        while True:
            try:
                return bytes(future.result(timeout=patience))
            except TimeoutError:
                self._require_a_worker()
                patience *= 2  # Or a slow line would never deliver.
            except distributed.KilledWorker as error:
                message = "One point has ended several workers, perhaps for lack of memory."
                raise ClusterError(message) from error
            except (distributed.client.FutureCancelledError, OSError) as error:
                raise ClusterError(_LOST) from error

    def _require_a_worker(self) -> None:
        if not _gets_a_worker(self._client):
            raise ClusterError(_NO_WORKERS_LEFT)


@contextmanager
def connected(address: str) -> Iterator[Cluster]:
    # It would log a lost connection with pages of tracebacks.
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="distributed")  # What matters is checked below.
        try:
            client = distributed.Client(address, timeout=_CONNECTING, set_as_default=False)
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            message = f"No Dask scheduler answers at {address}."
            remedy = f"Start it, and give its address, such as tcp://planning:8786. {_OR_LOCALLY}"
            raise InputError.single("no_cluster", message, remedy) from error
    with client:
        if not _gets_a_worker(client):
            message = f"The Dask scheduler at {client.scheduler.address} has no workers."
            raise InputError.single("no_cluster", message, f"Start one. {_OR_LOCALLY}")
        _refuse_other_pythons(client)
        _refuse_other_versions(client)
        yield Cluster(client)


def _gets_a_worker(client: Any) -> bool:
    if client.status != "running":
        raise ClusterError(_LOST)
    try:
        client.wait_for_workers(1, timeout=_WAITING_FOR_WORKERS)
    except TimeoutError:
        return False
    except OSError as error:
        raise ClusterError(_LOST) from error
    return True


def _refuse_other_pythons(client: Any) -> None:
    """Before any function is sent: a local one travels as bytecode, which can crash another."""
    found, ours = client.get_versions(), f"{sys.version_info.major}.{sys.version_info.minor}"
    for where, versions in {**found["workers"], "the scheduler": found["scheduler"]}.items():
        theirs = ".".join(versions["host"]["python"].split(".")[:2])
        if theirs != ours:
            message = f"In the cluster, {where} runs Python {theirs}, and this is Python {ours}."
            remedy = f"Run Dask with Python {ours} there. {_OR_LOCALLY}"
            raise InputError.single("other_version", message, remedy)


def _refuse_other_versions(client: Any) -> None:
    def version() -> str | None:
        """A local function travels whole, so it also runs where this package is missing."""
        try:
            return str(__import__("clsc_desktop").__version__)
        except ImportError:
            return None

    found = client.run(version) | {"the scheduler": client.run_on_scheduler(version)}
    for where, its_version in found.items():
        if its_version != clsc_desktop.__version__:
            raise _other_version(where, its_version, clsc_desktop.__version__)


def _other_version(where: str, theirs: str | None, ours: str) -> InputError:
    found = f"has CLSC Desktop {theirs}" if theirs else "lacks CLSC Desktop"
    message = f"In the cluster, {where} {found}, and this is {ours}."
    return InputError.single("other_version", message, f"Install {ours} there. {_OR_LOCALLY}")


class _Batch:
    """What all points share. Dask hands it to each worker once."""

    def __init__(self, packed: bytes, version: str, name: str) -> None:
        self.packed, self.version, self.name = packed, version, name
        self._unpacked: tuple[Tables, Work[Any, Any]] | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return _Batch, (self.packed, self.version, self.name)

    def unpacked(self) -> tuple[Tables, Work[Any, Any]]:
        if self.version != clsc_desktop.__version__:  # A worker that has joined since the start.
            where = distributed.get_worker().address
            raise ClusterError(str(_other_version(where, clsc_desktop.__version__, self.version)))
        self._unpacked = self._unpacked or pickle.loads(zlib.decompress(self.packed))
        return self._unpacked


def _solve(batch: _Batch, item: Any) -> bytes:
    """Runs on a worker."""
    (tables, work), stop = batch.unpacked(), threading.Event()
    cancelled = distributed.Event(batch.name, distributed.get_client())
    with ThreadPoolExecutor(1) as pool:
        outcome = pool.submit(work, resolve(tables), item, stop)
        while not wait([outcome], _WORKERS_POLL).done:
            if cancelled.is_set():
                stop.set()
    stream = io.BytesIO()
    _Pickler(stream, tables).dump(outcome.result())
    return stream.getvalue()


class _Pickler(pickle.Pickler):
    """Sends the sheets that both sides have by their names."""

    def __init__(self, stream: io.BytesIO, tables: Tables) -> None:
        super().__init__(stream)
        self._names = {id(rows): name for name, rows in tables.sheets.items() if rows}

    def persistent_id(self, thing: object) -> str | None:
        return self._names.get(id(thing))


class _Unpickler(pickle.Unpickler):
    def __init__(self, packed: bytes, tables: Tables) -> None:
        super().__init__(io.BytesIO(packed))
        self._sheets = tables.sheets

    def persistent_load(self, name: str) -> object:
        return self._sheets[name]
