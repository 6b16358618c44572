from ruinx._ext.generator cimport Stream


cdef aligned_empty(Py_ssize_t size)


cdef class Sampler:
    cdef tuple arguments

    cdef void fill(self, Stream *stream, double *out, int n) noexcept nogil
