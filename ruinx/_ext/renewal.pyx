"""The transform of the Gerber–Shiu renewal equation [Gerber1998]_, at every pair of ρ and s.

    φ = T/(drift·(ρ − s) + feedback·T),  where T = head − layer + beyond·shift.

With a feedback of s it is the G/(drift + sG) of `ruinx.solvers.continuous.ladder_transform`. With
none, and a drift of 1, it is G. NumPy's complex division would take most of a solver's time.
"""

import numpy as np

from ruinx._ext.generator import uses_avx2


cdef extern from "ruinx/_ext/renewal.h" nogil:
    void rx_renewal_portable(const double *, const double *, Py_ssize_t, double *, double *)
    void rx_renewal_avx2(const double *, const double *, Py_ssize_t, double *, double *)


def transforms(by_rho, by_s):
    """Return φ, and from 1 to 1.083 times its modulus, each with a row for each ρ.

    The rows of `by_rho` are ρ, head, beyond and drift, and those of `by_s` are s, layer, shift and
    feedback.
    """
    if not (len(by_rho) == len(by_s) == 4 and by_rho.ndim == by_s.ndim == 2):
        raise ValueError("by_rho and by_s need four rows each")
    phi = np.empty((by_rho.shape[1], by_s.shape[1]), complex)
    size = np.empty(phi.shape)
    cdef const double[:, ::1] rows = np.ascontiguousarray(by_rho.T, complex).view(float)
    cdef const double[:, :, ::1] parts = np.stack([by_s.real, by_s.imag], 1).copy()
    cdef double[:, ::1] values = phi.view(float), sizes = size
    cdef Py_ssize_t n = sizes.shape[1], j
    cdef bint vector = uses_avx2()
    with nogil:
        for j in range(sizes.shape[0]):
            if vector:
                rx_renewal_avx2(&rows[j, 0], &parts[0, 0, 0], n, &values[j, 0], &sizes[j, 0])
            else:
                rx_renewal_portable(&rows[j, 0], &parts[0, 0, 0], n, &values[j, 0], &sizes[j, 0])
    return phi, size
