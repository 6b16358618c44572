from ruinx._ext.generator cimport BLOCK, Stream
from ruinx._ext.samplers cimport Sampler


cdef class Uncertainty:
    cdef Sampler margins, rates
    cdef bint coupled

    cdef void draw(self, Stream *stream, double *margin, double *scale) noexcept nogil


# A block of paths just after each one's latest claim.
cdef struct Walk:
    Stream *stream
    double claims[BLOCK]
    double earning[BLOCK]  # the premium since the claim before, in units of the premium rate
    double clock[BLOCK]
    double bar[BLOCK]  # the time after which a path needs attention
    double margin[BLOCK]
    double scale[BLOCK]  # the unit of money of a path
    double discount
    double period


cdef class Process:
    cdef Sampler claims
    cdef tuple arguments

    cdef void start(self, Walk *walk, Stream *stream) noexcept nogil
    cdef void step(self, Walk *walk) noexcept nogil
    cdef void tick(self, Walk *walk) noexcept nogil
    cdef void peaks(
        self,
        Stream *stream,
        const double *premiums,
        Py_ssize_t n_premiums,
        const double *horizons,
        Py_ssize_t n_horizons,
        double *work,
        double *out,
        Py_ssize_t stride,
    ) noexcept nogil
