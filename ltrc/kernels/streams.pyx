"""Counter-based random streams: the same numbers on any machine, thread count and NumPy version."""

from hashlib import blake2b

import numpy as np


def stream_key(object rng, *purpose):
    """The key of the stream that a random state of any size uses for one purpose, in words and integers."""
    text = "/".join([str(part) for part in (rng, *purpose)])
    return int.from_bytes(blake2b(text.encode(), digest_size=8).digest(), "little")


def uniforms(uint64_t key, Py_ssize_t count):
    """The first `count` numbers of a stream, uniform in [0, 1)."""
    numbers = np.empty(count)
    cdef double[::1] view = numbers
    cdef Py_ssize_t index
    with nogil:
        for index in range(count):
            view[index] = unit_interval(draw(key, index))
    return numbers
