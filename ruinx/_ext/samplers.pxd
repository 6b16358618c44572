from ruinx._ext.generator cimport Stream


cdef aligned_empty(Py_ssize_t size)


cdef class Sampler:
    cdef tuple arguments

    cdef void fill(self, Stream *stream, double *out, int n) noexcept nogil


cdef class Curve:
    cdef const double[::1] edges, spans
    cdef const double[:, ::1] pieces
    cdef object exact

    cdef double at(self, double p) noexcept nogil
