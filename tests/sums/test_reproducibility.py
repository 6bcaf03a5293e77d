"""Results depend on nothing but their input: not on precision, caches, threads or processes."""

import math
import os
import pickle
import signal
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import gmpy2
import mpmath
import pytest
import sympy

import symodm as so
from symodm._runtime import cache

COUPLINGS = [1, "-2", sympy.sqrt(2), "5@9/8", so.oo, "1+2i"]


def everything():
    s = so.models.cubic(16)
    sums = [so.resum(s, g) for g in COUPLINGS] + [
        so.resum(s, 1, so.ODM("stationary")),
        *so.strong_coupling(s, 3),
    ]
    return (
        sums,
        list(map(repr, sums)),
        so.zeros(s, 9),
        so.critical_mu(3),
        so.reference.integral(4, "1e-6"),
        so.reference.energy(4, -1),
    )


@pytest.mark.slow
def test_global_precision_is_neither_read_nor_changed(monkeypatch):
    monkeypatch.setattr(cache, "_with_size", cache._with_size.__wrapped__)  # so that nothing is kept
    expected = everything()
    for bits in (10, 900):
        with mpmath.workprec(bits), gmpy2.context(precision=bits, round=gmpy2.RoundUp, trap_inexact=True):
            found = everything()
            assert mpmath.mp.prec == gmpy2.get_context().precision == bits
        assert found == expected


@pytest.mark.parametrize(
    "method",
    ["auto", "borel", "weniger", so.ODM(lambda k: 15 / k)],
    ids=["auto", "borel", "weniger", "lambda"],
)
def test_results_pickle_whole(method):
    r = so.resum(so.models.cubic(30), "1/8+1/8i", method)
    back = pickle.loads(pickle.dumps(r))
    assert back == r and back.value._mpc_ == r.value._mpc_ and back.value.real._mpf_[3] > 100
    assert back.history == r.history == pickle.loads(pickle.dumps(r)).history


def test_irrational_numbers_never_borrow_the_global_precision(monkeypatch):
    """Another thread would see even a brief change."""
    c = sympy.gamma(sympy.Rational(1, 3)) - sympy.zeta(3)
    s = so.Series([(-1) ** k * math.factorial(k) * c + sympy.besselj(k, 1) for k in range(7)])
    changes, context = [], type(mpmath.mp)
    for name in ("prec", "dps"):
        real = getattr(context, name)

        def setter(self, value, real=real):
            changes.extend([value] * (self is mpmath.mp))
            real.fset(self, value)

        monkeypatch.setattr(context, name, property(real.fget, setter))
    for g in (c / 100, (c + sympy.I * sympy.zeta(5)) / 100, so.polar(c / 100, sympy.zeta(7))):
        assert repr(so.resum(s, g) * c)
    assert changes == []


def sweep(executor):
    levels = [so.models.quartic(14, n) for n in (0, 5)]
    return so.sweep(levels, COUPLINGS, [10, 14], executor=executor)


@pytest.mark.slow
def test_threads_and_processes_give_the_serial_bits():
    with ThreadPoolExecutor(4) as threads, ProcessPoolExecutor(2, get_context("spawn")) as processes:
        serial, parallel = sweep(None), sweep(processes)
        assert sweep(threads) == parallel == serial and parallel[0].history == serial[0].history != []


@pytest.mark.slow
def test_dask_gives_the_serial_bits_even_if_a_worker_dies():
    distributed = pytest.importorskip("distributed")
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with (
        distributed.LocalCluster(**options) as cluster,
        distributed.Client(cluster) as client,
        ThreadPoolExecutor(1) as side,
    ):
        workers = client.run(os.getpid)
        running = side.submit(sweep, client.get_executor())
        while not (busy := [name for name, keys in client.processing().items() if keys]):
            assert not running.done()
            time.sleep(0.01)
        os.kill(workers[busy[0]], signal.SIGKILL)
        assert running.result() == sweep(None)
