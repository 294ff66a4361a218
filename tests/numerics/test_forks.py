"""Work shared with forks. Each case runs in a fresh interpreter, which has no other thread."""

import subprocess
import sys
import textwrap

import pytest
from helpers import ROOT

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="forks are used on Linux only")

SETTING = """
import multiprocessing, os, signal, threading
import numpy as np, pytest
import prank
from helpers import modal_frfs, with_noise
from prank.numerics.forks import in_forks

parent, joined = os.getpid(), multiprocessing.Semaphore(0)
descriptors = os.listdir("/proc/self/fd")

def in_fork():
    '''The parent waits here until a fork has taken a task, so that each case meets one.'''
    if os.getpid() == parent:
        assert joined.acquire(timeout=60)
    joined.release()
    return os.getpid() != parent
"""
NOTHING_IS_LEFT = """
assert os.listdir("/proc/self/fd") == descriptors
with pytest.raises(ChildProcessError):
    os.wait()
"""


def run(case):
    script = SETTING + textwrap.dedent(case) + NOTHING_IS_LEFT
    return subprocess.run(
        [sys.executable, "-c", script],
        cwd=ROOT / "tests",
        capture_output=True,
        text=True,
        timeout=120,
    )


def passes(case):
    done = run(case)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


@pytest.mark.parametrize("workers", [2, 5])
def test_each_task_is_done_once_and_comes_back_in_order(workers):
    done = passes(f"""
        def work(k):
            forked = in_fork()
            os.write(1, b"%d " % k)
            return np.full(20_000, k), forked

        arrays, forked = zip(*in_forks(work, range(600), {workers}))
        assert (np.array(arrays) == np.arange(600)[:, None]).all()
        assert any(forked) and all(each.flags.writeable for each in arrays)
    """)
    assert sorted(map(int, done.split())) == list(range(600))


@pytest.mark.parametrize("mishap", ["os.kill(os.getpid(), signal.SIGKILL)", "raise MemoryError"])
def test_the_parent_does_what_a_fork_left_undone(mishap):
    passes(f"""
        def work(k):
            if in_fork():
                {mishap}
            return k * k

        assert list(in_forks(work, range(9), 3)) == [k * k for k in range(9)]
    """)


def test_an_error_reaches_the_caller_and_ends_busy_forks():
    passes("""
        def work(k):
            if in_fork():
                signal.pause()
            raise prank.InputError("bad")

        with pytest.raises(prank.InputError, match="bad"):
            list(in_forks(work, range(9), 2))
    """)


def test_the_work_is_done_where_no_fork_can_start():
    passes("""
        def refuse():
            raise BlockingIOError

        os.fork = refuse
        assert list(in_forks(abs, [-1, -2, -3], 2)) == [1, 2, 3]
    """)


def test_a_fork_ends_with_its_parent():
    # `run` returns only once the fork has let go of the output, and its tasks are endless.
    killed = run("""
        def work(k):
            if not in_fork():
                os.kill(parent, signal.SIGKILL)

        list(in_forks(work, range(10**12), 2))
    """)
    assert killed.returncode == -9


def test_one_core_forks_and_threads_give_the_same():
    passes("""
        forks = []
        os.register_at_fork(before=lambda: forks.append(1))
        data = with_noise(modal_frfs(12, 11, 1100))
        results = [prank.denoise(data, "ph", threads=threads) for threads in (1, 2)]
        assert len(forks) == 1
        threading.Thread(target=threading.Event().wait, daemon=True).start()
        results.append(prank.denoise(data, "ph", threads=2))
        assert len(forks) == 1
        for other in results[1:]:
            np.testing.assert_allclose(other.data, results[0].data, rtol=1e-12)
            for a, b in zip(other.hankel, results[0].hankel, strict=True):
                np.testing.assert_allclose(a.kept, b.kept, rtol=1e-12)
    """)


def test_a_fork_delivers_its_share_of_a_hankel_stage():
    passes("""
        own, to_time = [], prank.hankel.to_time

        def counting(lines):
            in_fork()
            own.extend(lines)
            return to_time(lines)

        prank.hankel.to_time = counting
        prank.denoise(with_noise(modal_frfs(12, 11, 1100)), "ph", threads=2)
        assert len(own) < 12 * 11
    """)
