from ruinx._ext.generator cimport Stream


cdef extern from "ruinx/_ext/lanes.h" nogil:
    void settle "rx_settle"(
        const Stream *stream,
        double *loss,
        double *peak,
        const double *claims,
        const double *earning,
        double premium,
        double discount,
    )
    int advance "rx_advance"(
        const Stream *stream, double *level, const double *rise, const double *bar, int *passed
    )
