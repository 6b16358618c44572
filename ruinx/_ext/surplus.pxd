from ruinx._ext.generator cimport Stream
from ruinx._ext.lanes cimport Walk
from ruinx._ext.samplers cimport Sampler


cdef class Uncertainty:
    cdef Sampler margins, rates
    cdef bint coupled

    cdef void draw(self, Stream *stream, double *margin, double *scale) noexcept nogil


cdef class Process:
    cdef Sampler claims
    cdef tuple arguments
    cdef bint periodic

    cdef void start(self, Walk *walk, Stream *stream, double horizon) noexcept nogil
    cdef void step(self, Walk *walk) noexcept nogil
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
