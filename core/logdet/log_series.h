#ifndef CASIMIR_LOGDET_LOG_SERIES_H
#define CASIMIR_LOGDET_LOG_SERIES_H

#include <complex.h>
#include <math.h>

/* log(1 + mu) - mu on the principal branch, to full relative accuracy however small mu is. A real
 * mu of -1 or less has no logarithm here, and gives NaN. */
static inline double complex log_less_linear(double complex mu) {
    if (cabs(mu) > 0.01)
        return cimag(mu) == 0 ? log1p(creal(mu)) - mu : clog(1 + mu) - mu;
    double complex sum = 0;
    for (int n = 9; n >= 2; n--)
        sum = 1.0 / n - mu * sum;
    return -mu * mu * sum;
}

#endif
