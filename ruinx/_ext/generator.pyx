"""The SFC64 streams of stream.h: one for each block of paths, whichever worker takes it."""

import os

from libc.math cimport log, log1p, pow, sqrt
from libc.stdint cimport uint64_t


cdef extern from "ruinx/_ext/stream.h" nogil:
    bint rx_has_avx2()
    bint rx_is_narrow()
    void rx_seed(Stream *stream, const uint64_t *key, uint64_t block)


BLOCK_SIZE = BLOCK
NARROW = rx_is_narrow()  # a variable, so that any processor can test both forms of a kernel


def uses_avx2():
    """Say whether the vector kernels run: the processor has them, and RUINX_PORTABLE is not set."""
    return rx_has_avx2() and os.environ.get("RUINX_PORTABLE", "0") in ("", "0")


cdef class Streams:
    """All the streams that follow from a key of four 64-bit words."""

    def __init__(self, key):
        self.key = [int(part) for part in key]
        self.vector = uses_avx2()
        self.narrow = NARROW

    def __reduce__(self):
        # The machine that receives the key chooses its own instructions.
        return Streams, (self.key,)

    cdef void open(self, Stream *stream, uint64_t block) noexcept nogil:
        stream.stop = <int *>&self.halted
        stream.vector, stream.narrow = self.vector, self.narrow
        rx_seed(stream, self.key, block)

    def halt(self):
        """Make every loop that reads these streams return soon, with its results unfinished."""
        self.halted = True

    def state(self, uint64_t block):
        """Return the four words, each for four lanes, from which `raw` starts."""
        cdef Stream stream
        self.open(&stream, block)
        return stream.lanes

    def raw(self, uint64_t block, uint64_t[:, ::1] out):
        """Fill rows of four with a block's random words, one column a lane."""
        cdef AlignedStream stream
        cdef Py_ssize_t row = 0
        if out.shape[1] != 4:
            raise ValueError("out must have four columns")
        with nogil:
            self.open(&stream, block)
            while row < out.shape[0]:
                words(&stream, &out[row, 0], min(BATCH, 4 * (out.shape[0] - row)))
                row += BATCH // 4


cdef double standard_normal(Stream *stream) noexcept nogil:
    """Draw by Marsaglia's polar method [Devroye1986]_."""
    cdef double x, y, square
    while True:
        x, y = 2 * uniform(stream) - 1, 2 * uniform(stream) - 1
        square = x * x + y * y
        if 0 < square < 1:
            return x * sqrt(-2 * log(square) / square)


cdef double standard_gamma(Stream *stream, double shape) noexcept nogil:
    """Draw a gamma variate of rate 1, by rejection from a cubed normal [Marsaglia2000]_."""
    cdef double d = shape - 1.0 / 3, normal, step, growth
    if shape < 1:
        growth = pow(uniform(stream), 1 / shape)
        return growth * standard_gamma(stream, shape + 1)
    if shape > 1e22:
        return shape  # the spread is below 1e-11 of it, and the test below is all rounding
    while True:
        normal = standard_normal(stream)
        step = normal / sqrt(9 * d)
        if step > -1:
            growth = step * (3 + step * (3 + step))  # (1 + step)³ − 1, without cancelling
            if log(uniform(stream)) < normal * normal / 2 + d * (3 * log1p(step) - growth):
                return d * (1 + step) * (1 + step) * (1 + step)
