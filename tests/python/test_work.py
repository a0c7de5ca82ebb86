"""Long calls: threads change no number, and Ctrl-C gets through."""
import signal
import threading

import numpy as np
import pytest

import dexpeak as dx
from dexpeak import _job

RANGES = dx.example("ranges.csv")


def test_threads_change_no_number():
    one, many = (dx.sweep(RANGES, samples=50000, threads=count) for count in (1, 3))
    for name in one:
        np.testing.assert_array_equal(one[name], many[name])


def test_the_earliest_bad_row_is_named_whichever_thread_meets_it():
    sets = dx.sample(RANGES, samples=50000)
    sets.g_e[[30001, 49000]] = -1
    with pytest.raises(dx.Error, match="element 30001: g_e is -1"):
        dx.net_peak(**sets, threads=3)


def test_an_interrupt_ends_the_work(monkeypatch):
    sets, proved, call = dx.sample(RANGES, samples=100000), [], _job.call

    def counting(name, *arguments, **options):
        if name == "block_compute":
            proved.append(name)
            if len(proved) == 2:
                signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
        return call(name, *arguments, **options)

    monkeypatch.setattr(_job, "call", counting)
    others = set(threading.enumerate())
    with pytest.raises(KeyboardInterrupt):
        dx.certify(**sets, threads=2)
    for worker in set(threading.enumerate()) - others:
        if worker.is_alive():  # the interrupt may have come while one was being started
            worker.join()
    assert 2 <= len(proved) < 500  # of some 1,500 blocks


@pytest.mark.parametrize("function, options", [
    (dx.net_peak, dict(per_pulse=True)), (dx.psp, dict(per_pulse=True)),
    (dx.psp, dict(tau_m=[10, 20, 30])), (dx.wave, dict(t=[30]))])
def test_few_rows_of_a_train_leave_the_main_thread_free(monkeypatch, function, options):
    """Only that thread can take an interrupt, and a single row may follow 10^7 pulses."""
    threads, call = set(), _job.call

    def watching(name, *arguments, **keywords):
        if name == "block_compute":
            threads.add(threading.current_thread())
        return call(name, *arguments, **keywords)

    monkeypatch.setattr(_job, "call", watching)
    function(g_e=1, tau_er=1, tau_ed=5, P=2, tau_ir=2, tau_id=9, pulses=3, rate=50, **options)
    assert threads and threading.main_thread() not in threads
