"""The GIL, Ctrl-C and fork. A process of its own has a generous time limit only against a hang."""

import subprocess
import sys
import textwrap
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import batten as bt


def run(script):
    text = "import os, signal, threading, batten as bt\n" + textwrap.dedent(script)
    return subprocess.check_output([sys.executable, "-c", text], text=True, timeout=120).strip()


def test_another_thread_runs_and_interrupts_a_long_write():
    # The watcher can only see the unfinished file while the call is under way.
    printed = run("""
        signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
        def interrupt():
            while not os.listdir():
                pass
            os.kill(os.getpid(), signal.SIGINT)
        mesh = bt.cages.cuboid([1, 1, 1]).subdivide(levels=9)
        threading.Thread(target=interrupt, daemon=True).start()
        try:
            mesh.write("large.stl", ascii=True)
        except KeyboardInterrupt:
            print("interrupted", bt.cuboid([1, 2, 3]).tessellate().volume())
    """)
    assert printed == "interrupted 6.0"
    assert not list(Path().iterdir())


def test_a_forked_child_has_threads_of_its_own():
    printed = run("""
        import multiprocessing, numpy as np
        def work(shape):
            bt.circle([0, 0], 1).point(np.linspace(0, 1, 100_000))
            return shape.tessellate(tolerance=0.001)
        here = work(bt.sphere(1))
        with multiprocessing.get_context("fork").Pool(2) as pool:
            print(pool.map(work, [bt.sphere(1)] * 3) == [here] * 3)
    """)
    assert printed == "True"


def test_threads_share_a_shape():
    ring = bt.torus(2, 1)
    with ThreadPoolExecutor(4) as threads:
        meshes = list(threads.map(lambda _: ring.tessellate(), range(8)))
    assert len(set(meshes)) == 1
