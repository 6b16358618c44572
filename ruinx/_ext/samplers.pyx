"""Samplers that work from tables, so that they cost the same for every distribution."""

import numpy as np

from libc.math cimport NAN, exp, expm1, isnan, log1p
from libc.stdint cimport uint64_t
from libc.string cimport memcpy

from ruinx._ext.generator cimport BLOCK, Stream, Streams, stopped, uniform, word, words


cdef extern from "ruinx/_ext/cubics.h" nogil:
    double rx_cubic(const double *cells, int bits, double w, int upper)
    int rx_cubics(Stream *stream, const double *cells, int bits, double *out, int n, int *misses)


cdef enum:
    DRAWS = 16384  # in one stream of Sampler.draw
    # The columns of a piece of a Curve.
    SCALE = 0
    LEAST = 1
    MOST = 2
    SERIES = 3

DRAWS_PER_STREAM = DRAWS


cdef class Sampler:
    """A source of amounts. It keeps no state, so any number of threads can share it."""

    def __reduce__(self):
        return type(self), self.arguments

    cdef void fill(self, Stream *stream, double *out, int n) noexcept nogil:
        """Draw n ≤ BLOCK amounts, given room for n rounded up to a multiple of 4."""
        cdef int i
        for i in range(n):
            out[i] = NAN

    def draw(self, Streams streams not None, uint64_t first, double[::1] out):
        """Fill `out` from the streams numbered `first` and up; return (tried, accepted)."""
        cdef Stream stream
        cdef double last[BLOCK]
        cdef Py_ssize_t done = 0, size = out.shape[0]
        cdef uint64_t tried = 0, accepted = 0
        with nogil:
            while done < size:
                if done % DRAWS == 0:
                    streams.open(&stream, first + done // DRAWS)
                stream.tried = stream.accepted = 0
                if size - done >= BLOCK:
                    self.fill(&stream, &out[done], BLOCK)
                else:
                    # A whole block is drawn, so that a longer sample starts with this one.
                    self.fill(&stream, last, BLOCK)
                    memcpy(&out[done], last, (size - done) * sizeof(double))
                tried += stream.tried
                accepted += stream.accepted
                done += BLOCK
        return tried, accepted


cdef class Curve:
    """A function of a tail probability, in pieces of the form scale × exp(Chebyshev series).

    Each row of `pieces` has the scale, the least and the greatest value, and the series. Below
    the first edge, and on a piece whose scale is NaN, the Python function `exact` is called.
    """

    def __init__(self, edges, pieces, exact):
        self.edges, self.pieces, self.exact = edges, pieces, exact
        if not 0 < len(pieces) == len(edges) - 1 or self.pieces.shape[1] <= SERIES:
            raise ValueError("a curve needs one series between each two edges")

    def __reduce__(self):
        return Curve, (np.asarray(self.edges), np.asarray(self.pieces), self.exact)

    def __call__(self, levels):
        result = np.array(levels, dtype=float, order="C")
        cdef double[::1] values = result.reshape(-1)
        cdef Py_ssize_t i
        for i in range(values.shape[0]):
            values[i] = self.at(values[i])
        return result

    cdef double at(self, double p) noexcept nogil:
        cdef Py_ssize_t index = 0, span = self.pieces.shape[0], k
        cdef double t, value, near = 0, far = 0
        while span > 1:
            index += (span // 2) * (self.edges[index + span // 2] <= p)
            span -= span // 2
        cdef const double *piece = &self.pieces[index, 0]
        if p < self.edges[0] or isnan(piece[SCALE]):
            with gil:
                return self.exact(p)
        if piece[LEAST] == piece[MOST]:
            return piece[LEAST]
        t = 2 * (p - self.edges[index]) / (self.edges[index + 1] - self.edges[index]) - 1
        for k in range(self.pieces.shape[1] - 1, SERIES, -1):
            near, far = (piece[k] - far) + 2 * t * near, near
        value = piece[SCALE] * exp((piece[SERIES] - far) + t * near)
        return min(max(value, piece[LEAST]), piece[MOST])


cdef class Table(Sampler):
    """Inversion: cubic cells for nearly all draws, and the curves of the two halves behind them.

    cubics.h gives the layout of the cells.
    """

    cdef const double[::1] cells
    cdef readonly int bits
    cdef Curve lower, upper

    def __init__(self, cells, Curve lower not None, Curve upper not None):
        self.bits = cells.shape[1].bit_length() - 1
        if cells.shape != (16, 1 << self.bits, 2, 4):
            raise ValueError("cells must have the shape (16, a power of 2, 2, 4)")
        # A cell that straddled two cache lines would cost two reads.
        room = np.empty(cells.size + 8)
        aligned = room[-room.ctypes.data % 64 // 8:][:cells.size]
        aligned[:] = cells.ravel()
        self.cells, self.lower, self.upper = aligned, lower, upper
        self.arguments = aligned.reshape(cells.shape), lower, upper

    cdef void fill(self, Stream *stream, double *out, int n) noexcept nogil:
        cdef int misses[BLOCK]
        cdef int k, i, count = rx_cubics(stream, &self.cells[0], self.bits, out, n, misses)
        cdef double p
        for k in range(count):
            i = misses[k] // 2
            # The word gave p to 2⁻⁵³. The digits after those decide how far out a rare claim is.
            p = out[i] / 4 + uniform(stream) / 9007199254740992.0
            out[i] = self.upper.at(p) if misses[k] % 2 else self.lower.at(p)

    def quantile(self, levels, bint upper):
        """Return the amounts that `fill` gives for tail probabilities below 1/2 in one half."""
        result = np.array(levels, dtype=float, order="C")
        cdef double[::1] values = result.reshape(-1)
        cdef Curve curve = self.upper if upper else self.lower
        cdef Py_ssize_t i
        cdef double x
        for i in range(values.shape[0]):
            x = rx_cubic(&self.cells[0], self.bits, 4 * values[i], upper)
            values[i] = curve.at(values[i]) if isnan(x) else x
        return result


cdef inline uint64_t column(uint64_t bits, uint64_t count) noexcept nogil:
    """Return ⌊bits × count / 2⁶⁴⌋ for a count below 2³²."""
    return ((bits >> 32) * count + ((bits & 0xFFFFFFFFU) * count >> 32)) >> 32


cdef class Urn(Sampler):
    """One of some amounts, each as likely as the others."""

    cdef const double[::1] amounts

    def __init__(self, amounts):
        if not 0 < len(amounts) < 2**32:
            raise ValueError("an urn holds from 1 to 2³² − 1 amounts")
        self.amounts, self.arguments = amounts, (amounts,)

    cdef void fill(self, Stream *stream, double *out, int n) noexcept nogil:
        cdef uint64_t bits[BLOCK]
        cdef uint64_t count = self.amounts.shape[0]
        cdef const double *amounts = &self.amounts[0]
        cdef int i
        words(stream, bits, n)
        for i in range(n):
            out[i] = amounts[column(bits[i], count)]


cdef class Alias(Sampler):
    """Amounts of any probabilities, by Walker's method.

    Each row is an equally likely column: its other amount, its own, and its own one's share.
    """

    cdef const double[:, ::1] columns

    def __init__(self, columns):
        if not 0 < len(columns) < 2**32 or columns.shape[1] != 3:
            raise ValueError("an alias table has from 1 to 2³² − 1 rows of three")
        self.columns, self.arguments = columns, (columns,)

    @staticmethod
    def of(amounts, masses):
        """Build the table by pairing each light amount with a heavy one (Vose 1991)."""
        shares = masses * (len(masses) / masses.sum())
        table = np.column_stack([amounts, amounts, shares]).astype(float, order="C")
        cdef double[:, ::1] rows = table
        cdef Py_ssize_t[::1] order = np.argsort(shares, kind="stable")
        cdef Py_ssize_t light = 0, heavy = len(masses) - 1, taker
        while light < heavy:
            if rows[order[heavy], 2] < 1:
                taker, heavy = order[heavy], heavy - 1
            else:
                taker, light = order[light], light + 1
            if rows[taker, 2] < 1:
                rows[taker, 0] = rows[order[heavy], 1]
                rows[order[heavy], 2] -= 1 - rows[taker, 2]
        return Alias(table)

    cdef void fill(self, Stream *stream, double *out, int n) noexcept nogil:
        cdef uint64_t bits[BLOCK]
        cdef uint64_t count = self.columns.shape[0]
        cdef const double *columns = &self.columns[0, 0]
        cdef const double *row
        cdef int i
        words(stream, bits, n)
        for i in range(n):
            row = columns + 3 * column(bits[i], count)
            # What the product leaves below 2⁶⁴ is uniform within the column.
            out[i] = row[<long long>(bits[i] * count >> 1) < row[2] * 9223372036854775808.0]


cdef class Blend(Sampler):
    """The amounts of `first`, with one of `rest` wherever that gives NaN."""

    cdef Sampler first, rest

    def __init__(self, Sampler first not None, Sampler rest not None):
        self.first, self.rest = self.arguments = first, rest

    cdef void fill(self, Stream *stream, double *out, int n) noexcept nogil:
        cdef double others[BLOCK]
        cdef int places[BLOCK]
        cdef int i, count = 0
        self.first.fill(stream, out, n)
        for i in range(n):
            places[count] = i
            count += out[i] != out[i]
        self.rest.fill(stream, others, count)
        for i in range(count):
            out[places[i]] = others[i]


cdef class Below(Sampler):
    """A point between 0 and an amount of `ends`, of a density in proportion to exp(tilt × x)."""

    cdef Sampler ends
    cdef double tilt

    def __init__(self, Sampler ends not None, double tilt):
        self.ends, self.tilt = self.arguments = ends, tilt

    cdef void fill(self, Stream *stream, double *out, int n) noexcept nogil:
        cdef int i
        self.ends.fill(stream, out, n)
        for i in range(n):
            if self.tilt:
                out[i] = log1p(uniform(stream) * expm1(self.tilt * out[i])) / self.tilt
            else:
                out[i] *= uniform(stream)


cdef class Rejection(Sampler):
    """Acceptance-rejection: for each half, the proposal's quantile and the chance of keeping it."""

    cdef Curve lower, upper, keep_lower, keep_upper

    def __init__(
        self,
        Curve lower not None,
        Curve upper not None,
        Curve keep_lower not None,
        Curve keep_upper not None,
    ):
        self.arguments = lower, upper, keep_lower, keep_upper
        self.lower, self.upper, self.keep_lower, self.keep_upper = self.arguments

    cdef void fill(self, Stream *stream, double *out, int n) noexcept nogil:
        cdef int done = 0
        cdef bint high
        cdef double p
        while done < n and not stopped(stream):
            high, p = word(stream) >> 63, uniform(stream) / 2
            stream.tried += 1
            if uniform(stream) < (self.keep_upper.at(p) if high else self.keep_lower.at(p)):
                out[done] = self.upper.at(p) if high else self.lower.at(p)
                done += 1
        stream.accepted += done
