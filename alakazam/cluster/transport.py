"""Talking to Dask, which is imported only when it is first needed."""

from __future__ import annotations

import pickle
from importlib import import_module
from typing import Any

from alakazam.core.errors import AlakazamError, InvalidArgument

_LOOPBACK = "127.0.0.1"

_own_clients: list[Any] = []


class ClusterError(AlakazamError):
    """Dask is missing, or the cluster could not finish the work.

    >>> issubclass(ClusterError, AlakazamError)
    True
    """


def library(name: str) -> Any:
    try:
        return import_module(name)
    except ImportError:
        raise ClusterError('shard needs Dask; install it with pip install "alakazam-cas[cluster]"') from None


def own_client() -> Any:
    if not _own_clients or _own_clients[0].status != "running":
        _own_clients[:] = [
            library("distributed").Client(
                host=_LOOPBACK,
                dashboard_address=f"{_LOOPBACK}:0",
                worker_dashboard_address=f"{_LOOPBACK}:0",  # older versions otherwise serve HTTP on every interface
                scheduler_kwargs={"dashboard": False},
                processes=True,
                threads_per_worker=1,
                set_as_default=False,
            )
        ]
    return _own_clients[0]


def check_running(client: Any) -> None:
    if client.status != "running":
        raise ClusterError(f"the Dask client is {client.status}; shard the expression again on a running one")


def submit(client: Any, function: Any, *arguments: Any) -> Any:
    check_running(client)
    return client.submit(function, *arguments, pure=False)


def fetch(client: Any, future: Any) -> bytes:
    check_running(client)
    distributed = library("distributed")
    try:
        return bytes(future.result())
    except distributed.KilledWorker:
        raise ClusterError("one task killed every worker that tried it; they may have run out of memory") from None
    except distributed.CancelledError:
        raise ClusterError("the cluster dropped this work, as a restart does; shard the expression again") from None


def dumps(value: Any) -> bytes:
    """With cloudpickle, which also sends the functions and classes that a notebook defines."""
    try:
        return bytes(library("cloudpickle").dumps(value))
    except AlakazamError:
        raise
    except (TypeError, pickle.PicklingError) as error:
        raise InvalidArgument(f"this cannot be sent to the workers: {error}") from None


def loads(data: bytes) -> Any:
    return library("cloudpickle").loads(data)
