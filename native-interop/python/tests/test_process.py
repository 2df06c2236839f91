"""Threads, signals and forks."""

import os
import threading
from concurrent.futures import ThreadPoolExecutor
from importlib import metadata

import pytest

import hybridcluster
from hybridcluster import KMeans, _keywords

posix = pytest.mark.skipif(os.name != "posix", reason="needs fork and signals")

# Without scikit-learn, whose import takes most of a second.
START = """
        import multiprocessing, os, signal, sys, threading
        sys.modules["sklearn"] = None
        import numpy as np
        from hybridcluster import KMeans
        rows = np.array([[0, 0], [1, 0], [9, 9], [9, 8]])

        def cost(k):
            return KMeans(k).fit(rows).inertia_
"""


def test_the_library_is_of_the_packages_version():
    assert hybridcluster.__version__ == metadata.version("hybridcluster")


def test_the_instruction_set_can_be_forced(python):
    program = START + """
        import hybridcluster
        print(hybridcluster.instruction_set(), cost(2))
    """
    assert python(program, HYBRIDCLUSTER_ISA="scalar") == "scalar 1.0\n"


def test_threads_share_a_model_and_fit_side_by_side(noise):
    fit = KMeans(5).fit(noise)
    with ThreadPoolExecutor(4) as pool:
        costs = list(pool.map(lambda _: (KMeans(5).fit(noise).inertia_, fit.score(noise)), range(16)))
    assert set(costs) == {(fit.inertia_, fit.score(noise))}


def test_a_fit_leaves_no_thread(noise):
    before = set(threading.enumerate())
    KMeans(5).fit(noise)
    assert set(threading.enumerate()) <= before


@pytest.mark.parametrize("limit, keyword, used", [("3", None, 3), ("3,1", None, 3), ("", None, 0), ("3", 2, 2)])
def test_omp_num_threads_is_the_default(monkeypatch, limit, keyword, used):
    monkeypatch.setenv("OMP_NUM_THREADS", limit)
    assert _keywords.threads(keyword) == used


@posix
def test_another_thread_runs_during_an_endless_fit_and_stops_it_with_ctrl_c(python):
    printed = python(START + """
        def interrupt():
            # The checkpoint shows that the fit is under way. Were the GIL held, this thread would never see it.
            while not os.path.exists("progress"):
                threading.Event().wait(0.01)
            os.kill(os.getpid(), signal.SIGINT)

        signal.signal(signal.SIGINT, signal.default_int_handler)
        watcher = threading.Thread(target=interrupt)
        watcher.start()
        endless = KMeans(20, n_init=10**9, checkpoint="progress", checkpoint_interval=0.05)
        try:
            endless.fit(np.random.default_rng(0).random((5000, 8)))
        except KeyboardInterrupt:
            watcher.join()
            print("stopped", threading.active_count(), hasattr(endless, "labels_"), cost(2))
    """)
    assert printed == "stopped 1 False 1.0\n"


@posix
def test_workers_forked_before_the_first_use_work(python):
    printed = python(START + """
        with multiprocessing.get_context("fork").Pool(2) as pool:
            fit = pool.apply(KMeans(2).fit, [rows])
            print(pool.map(cost, [2, 4]), fit.score(rows), pool.apply(fit.score, [rows]))
    """)
    assert printed == "[1.0, 0.0] -1.0 -1.0\n"


@posix
def test_workers_forked_later_raise_and_spawned_ones_work(python):
    printed = python(START + """
        def drop():
            del globals()["fit"]
            return "freed nothing"

        if __name__ == "__main__":
            fit = KMeans(2).fit(rows)
            with multiprocessing.get_context("fork").Pool(1) as pool:
                for task in [(cost, [2]), (fit.predict, [rows])]:
                    try:
                        pool.apply(*task)
                    except RuntimeError as error:
                        print("spawn" in str(error))
                print(pool.apply(drop))
            with multiprocessing.get_context("spawn").Pool(1) as pool:
                print(pool.apply(cost, [2]), pool.apply(fit.score, [rows]))
    """)
    assert printed == "True\nTrue\nfreed nothing\n1.0 -1.0\n"
