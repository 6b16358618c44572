/* One row of the transform in renewal.pyx. The compiler makes the vector code, with the same
 * roundings for any processor. */
#ifndef RUINX_RENEWAL_H
#define RUINX_RENEWAL_H

#include <stddef.h>

#include "stream.h"

/* `row` has rho, head, beyond and drift, and `columns` n values each of s, layer, shift and
 * feedback. Each is its real and then its imaginary part, but `phi` has them in pairs. */
static RX_INLINE void rx_renewal_portable(const double *row, const double *columns, ptrdiff_t n,
                                          double *__restrict phi, double *__restrict size)
{
    const double *s = columns, *layer = s + 2 * n, *shift = s + 4 * n, *feedback = s + 6 * n;
    for (ptrdiff_t k = 0, i = n; k < n; k++, i++) {
        double top_re = row[2] - layer[k] + (row[4] * shift[k] - row[5] * shift[i]);
        double top_im = row[3] - layer[i] + (row[4] * shift[i] + row[5] * shift[k]);
        double gap_re = row[0] - s[k], gap_im = row[1] - s[i];
        double re = row[6] * gap_re - row[7] * gap_im + feedback[k] * top_re - feedback[i] * top_im;
        double im = row[6] * gap_im + row[7] * gap_re + feedback[k] * top_im + feedback[i] * top_re;
        /* Scaling the divisor first keeps its square within the range of floats. */
        double scale = 1 / (fabs(re) + fabs(im));
        re *= scale, im *= scale;
        scale /= re * re + im * im;
        double x = (top_re * re + top_im * im) * scale, y = (top_im * re - top_re * im) * scale;
        phi[2 * k] = x, phi[2 * k + 1] = y;
        size[k] = 0.7072 * (fabs(x) + fabs(y)) + 0.2929 * fabs(fabs(x) - fabs(y));
    }
}

#ifdef RX_X86
static RX_AVX2 void rx_renewal_avx2(const double *row, const double *columns, ptrdiff_t n,
                                    double *__restrict phi, double *__restrict size)
{
    rx_renewal_portable(row, columns, n, phi, size);
}
#else
#define rx_renewal_avx2 rx_renewal_portable
#endif

#endif
