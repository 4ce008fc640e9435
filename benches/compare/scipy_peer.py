"""Times SciPy's cubic interpolation. Unlike Batten, it is given the parameters ready made.

usage: scipy_peer.py POINTS RUNS
"""

import json
import sys
import timeit

import numpy as np
import scipy
from scipy.interpolate import make_interp_spline


def main(count: int, runs: int) -> None:
    t = 0.01 * (np.arange(count) + 0.3 * np.sin(np.arange(count)))
    points = np.c_[np.cos(t), np.sin(1.1 * t), 0.1 * t]
    chords = np.r_[0, np.linalg.norm(np.diff(points, axis=0), axis=1).cumsum()]
    chords /= chords[-1]
    times = timeit.repeat(lambda: make_interp_spline(chords, points, k=3), number=1, repeat=runs)
    print(json.dumps({"name": f"SciPy {scipy.__version__}, 1 thread", "seconds": min(times)}))


if __name__ == "__main__":
    main(int(sys.argv[1]), int(sys.argv[2]))
