#!/usr/bin/env python3
"""Time `butterflies.count` from a SciPy CSR matrix, conversion included.

Usage: python_csr.py FILE, with distinct integer `left right sign` rows. RAYON_NUM_THREADS sets the threads.
Prints JSON with the counts and `seconds.count`, as `bbc count --json` does. Like the command's, it is the time of a
process's first count, without reading the file.
"""

import json
import sys
import time

import numpy as np
import scipy.sparse as sp

from butterflies import count


def main(path: str) -> None:
    left, right, sign = np.loadtxt(path, dtype=np.int32, unpack=True, ndmin=2)
    matrix = sp.csr_array((sign, (left, right)))
    began = time.perf_counter()
    found = count(matrix)
    seconds = {"count": time.perf_counter() - began, "without_conversion": found.seconds}
    print(json.dumps({"balanced": found.balanced, "unbalanced": found.unbalanced, "seconds": seconds}))


if __name__ == "__main__":
    main(*sys.argv[1:])
