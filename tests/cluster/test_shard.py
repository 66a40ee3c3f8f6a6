"""Sharded expressions on real worker processes, which listen on loopback alone."""

import os
import signal
import threading

import pytest
import sympy
from hypothesis import given

import alakazam as ak
from tests.strategies import EVERYTHING, expressions, seeded

distributed = pytest.importorskip("distributed")
psutil = pytest.importorskip("psutil")


@pytest.fixture(scope="module")
def client():
    """The cluster that `shard` starts by itself, held to two workers."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("distributed.deploy.local.CPU_COUNT", 2)
        own = ak.shard(0).client
    with own:
        own.wait_for_workers(2)
        yield own


@pytest.fixture
def sums():
    """Two sums whose product has dummies to rename, and terms that collect or cancel only across parts."""
    μ, ν = ak.IndexSet("spacetime", 4).indices("μ ν")
    F = ak.AntisymmetricTensor("F", -μ, -ν)
    vectors = [ak.Tensor("p", μ, labels=str(k)) for k in range(4)]
    first = sum((k + 1) * F * p * q[ν] + p * q[-μ] for k, p in enumerate(vectors) for q in vectors)
    second = sum(sympy.Symbol("m") ** k * ak.Metric(-μ, -ν) * p * p[ν] for k, p in enumerate(vectors))
    return first, first - second + ak.Fermion("c") * ak.Fermion("b")


def test_its_own_cluster_is_on_loopback_and_is_kept(client):
    workers = client.run(os.getpid).values()
    assert len(set(workers) - {os.getpid()}) == 2
    sockets = [s for pid in [os.getpid(), *workers] for s in psutil.Process(pid).net_connections()]
    assert {s.laddr.ip for s in sockets if s.status == psutil.CONN_LISTEN} == {"127.0.0.1"}
    assert ak.shard(1).client is client


def test_a_product_equals_the_local_one(client, sums):
    first, second = sums
    product, simplified = first * second, ak.simplify(first * second)
    for sharded in (ak.shard(first, client) * second, ak.shard(first, client) * ak.shard(second, client)):
        assert sharded.gather() == product
        assert sharded.count() == len(product.summands)
        collected = sharded.simplify()
        assert collected.gather() == simplified
        assert collected.count() == len(simplified.summands)


@seeded(8)
@given(e=expressions(features=EVERYTHING, terms=4))
def test_any_expression_simplifies_as_it_does_locally(client, e):
    assert ak.shard(e, client).simplify().gather() == ak.simplify(e)


def test_order_numbers_and_cancellation(client):
    A, B = ak.Mat("A"), ak.Mat("B")
    sharded = ak.shard(A + B, client)
    assert (B * sharded).gather() == B * A + B * B
    assert (1 - sympy.I * sharded * B / 2).gather() == 1 - sympy.I * (A * B + B * B) / 2
    assert (sharded - sharded).count() == 0
    assert (sharded * 0).simplify().map(ak.sort).gather() == 0
    assert repr(sharded) == "<sharded expression of 2 terms>"


def test_the_workspace_and_local_classes_go_along(client):
    class Ladder(ak.Mat):
        pass

    a, b = Ladder("a"), Ladder("b")
    sharded = ak.shard(b * a + b * b * a, client)
    ak.add_commutator(a, b, 1)
    ordered = sharded.map(ak.sort).map(lambda part, scale: scale * part, scale=2).simplify()
    assert ordered.gather() == 2 * (a * b - 1 + a * b * b - 2 * b)


def test_errors_warnings_and_limits_reach_the_caller(client, monkeypatch):
    i, j = ak.IndexSet("plane", 2).indices("i j")
    sharded = ak.shard(ak.Tensor("u", i) + ak.Tensor("v", i), client)
    with pytest.raises(ak.SameLevelDummyError):
        sharded * ak.Tensor("w", i)
    with pytest.raises(ak.FreeIndexMismatch):
        sharded + 1
    with pytest.raises(ak.FreeIndexMismatch):
        sharded.map(lambda part: part if part.name == "u" else ak.flip_all(part))
    with pytest.raises(ak.DeclarationConflict):
        sharded + ak.Tensor("u", i, field="complex")
    with pytest.raises(ak.InvalidArgument, match="cannot be sent"):
        sharded.map(lambda part, lock: part, threading.Lock())
    with pytest.raises(ak.InvalidArgument, match="Client"):
        ak.shard(1, "client")
    with pytest.warns(ak.AlakazamWarning, match="signature of plane"):
        ak.shard(ak.EpsilonTensor(i, j) * ak.EpsilonTensor(-i, -j), client).simplify()
    monkeypatch.setattr(ak.limits, "factors", 3)
    with pytest.raises(ak.LimitExceeded, match="factors"):
        sharded.map(lambda part: part**4)
    monkeypatch.setattr(ak.limits, "terms", 1)
    with pytest.raises(ak.LimitExceeded, match="gathering"):
        sharded.gather()


def test_workers_that_disagree_on_a_class_are_refused(client):
    def cell():
        return type("Field", (ak.Tensor,), {})("f")

    def run_cell_on_worker():
        assert cell().head.colour

    tensor = cell()
    stale = min(client.nthreads())
    client.run(run_cell_on_worker, workers=[stale])
    sharded = ak.shard(sum(tensor * ak.Tensor("a", labels=k) for k in range(64)), client)
    with pytest.raises(ak.ClusterError, match="earlier definition of f"):
        sharded.map(ak.distribute).simplify()


@pytest.mark.skipif(os.name != "posix", reason="needs SIGKILL")
def test_a_worker_killed_midway(client, sums, tmp_path):
    first, second = sums
    product = ak.shard(first, client) * second
    holders = client.run(lambda dask_worker: (len(dask_worker.data), os.getpid())).values()
    held, victim = max(holders)
    assert held, "the worker should die with results that are still needed"
    marker = tmp_path / "killed"

    def double(part):
        if os.getpid() == victim:
            marker.touch()
            os.kill(victim, signal.SIGKILL)
        return 2 * part

    assert product.map(double).simplify().gather() == ak.simplify(2 * first * second)
    assert marker.exists()


def test_a_closed_client(client):
    with distributed.Client(client.scheduler.address, set_as_default=False) as other:
        sharded = ak.shard(ak.Tensor("a"), other)
        with pytest.raises(ak.InvalidArgument, match="different clients"):
            sharded * ak.shard(2, client)
    with pytest.raises(ak.ClusterError, match="closed"):
        sharded.gather()
