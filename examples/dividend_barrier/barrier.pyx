# cython: boundscheck=False, wraparound=False, cdivision=True
"""A surplus process that ruinx lacks: above a barrier, all the premium is paid out as dividends."""

import numpy as np

from libc.math cimport exp, expm1

from ruinx.capi cimport (
    BLOCK, Process, Sampler, Stream, Streams, draw, max_loss, open_stream, stopped
)


cdef enum:
    AHEAD = 32  # claims drawn at a time


def dividends(
    Sampler claims not None,
    Sampler waits not None,
    double premium,
    double capital,
    double barrier,
    double interest,
    Streams streams not None,
    Py_ssize_t start,
    Py_ssize_t stop,
):
    """Return the present value of each path's dividends until ruin, for a force of interest."""
    result = np.zeros(stop - start)
    cdef double[::1] values = result
    cdef double amounts[AHEAD]
    cdef double times[AHEAD]
    cdef double surplus, clock, paying
    cdef Py_ssize_t path, k
    cdef Stream stream
    with nogil:
        for path in range(start, stop):
            # With a stream of its own, a path is the same whichever worker takes it.
            open_stream(streams, &stream, path)
            surplus, clock, k = min(capital, barrier), 0, AHEAD
            values[path - start] = capital - surplus
            # Dividends that are discounted by more than exp(−30) no longer count.
            while surplus >= 0 and interest * clock < 30 and not stopped(&stream):
                if k == AHEAD:
                    draw(claims, &stream, amounts, AHEAD)
                    draw(waits, &stream, times, AHEAD)
                    k = 0
                clock += times[k]
                paying = times[k] - (barrier - surplus) / premium
                if paying > 0:
                    values[path - start] += (
                        premium * exp(-interest * clock) * expm1(interest * paying) / interest
                    )
                surplus = min(surplus + premium * times[k], barrier) - amounts[k]
                k += 1
    return result


def losses(
    Process process not None,
    double premium,
    double horizon,
    Streams streams not None,
    Py_ssize_t start,
    Py_ssize_t stop,
):
    """Return the largest loss of each path without a barrier, from ruinx's own loop."""
    result = np.empty(stop - start + BLOCK)
    cdef double[::1] out = result
    cdef Py_ssize_t path = start
    cdef Stream stream
    with nogil:
        while path < stop:
            open_stream(streams, &stream, path // BLOCK)
            max_loss(process, &stream, premium, horizon, &out[path - start])
            path += BLOCK
    return result[: stop - start]
