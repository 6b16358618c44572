"""Samplers that evaluate the generated formulas for each draw, as a check on the tables."""

from libc.math cimport INFINITY

from ruinx._ext.generator cimport Stream, standard_gamma, uniform, word
from ruinx._ext.samplers cimport Sampler
from ruinx._generated.cython cimport (
    agew,
    arcsine,
    burr,
    cte,
    exponential,
    exponentiated_weibull,
    gcte,
    generalized_pareto,
    gew,
    inverse_weibull,
    log_logistic,
    lognormal,
    pareto,
    power,
    weibull,
)
from ruinx._generated.cython cimport uniform as flat

CLOSED = (
    "Arcsine",
    "Burr",
    "CTE",
    "Exponential",
    "ExponentiatedWeibull",
    "GeneralizedPareto",
    "InverseWeibull",
    "LogLogistic",
    "Lognormal",
    "Pareto",
    "Power",
    "Uniform",
    "Weibull",
)
TRANSFORMS = ()
COMPOSED = ("AGEW", "GCTE", "GEW", "Gamma")


# The positions of those names.
cdef enum:
    ARCSINE, BURR, CTE, EXPONENTIAL, EXPONENTIATED_WEIBULL, GENERALIZED_PARETO, INVERSE_WEIBULL
    LOG_LOGISTIC, LOGNORMAL, PARETO, POWER, UNIFORM, WEIBULL

cdef enum:
    AGEW, GCTE, GEW, GAMMA


cdef class Formula(Sampler):
    """A family, given by its position in a list of names, and up to four parameters."""

    cdef int family
    cdef double a, b, c, d

    cdef choose(self, tuple names, str name, parameters):
        self.family = names.index(name)
        self.a, self.b, self.c, self.d = (*parameters, 0, 0, 0, 0)[:4]
        self.arguments = name, tuple(parameters)


cdef class Quantile(Formula):
    """A law whose quantile is closed."""

    def __init__(self, str name, parameters):
        self.choose(CLOSED, name, parameters)

    cdef void fill(self, Stream *stream, double *out, int n) noexcept nogil:
        cdef int i
        cdef bint upper
        for i in range(n):
            upper = word(stream) >> 63
            out[i] = self.at(uniform(stream) / 2, upper)

    cdef double at(self, double q, bint upper) noexcept nogil:
        """Return the amount that leaves the probability q in the upper or the lower tail."""
        cdef double a = self.a, b = self.b, c = self.c
        if self.family == ARCSINE:
            return arcsine.isf(q) if upper else arcsine.ppf(q)
        if self.family == BURR:
            return burr.isf(q, a, b, c) if upper else burr.ppf(q, a, b, c)
        if self.family == CTE:
            return cte.isf(q, a, b) if upper else cte.ppf(q, a, b)
        if self.family == EXPONENTIAL:
            return exponential.isf(q, a) if upper else exponential.ppf(q, a)
        if self.family == EXPONENTIATED_WEIBULL:
            if upper:
                return exponentiated_weibull.isf(q, a, b, c)
            return exponentiated_weibull.ppf(q, a, b, c)
        if self.family == GENERALIZED_PARETO:
            return generalized_pareto.isf(q, a, b) if upper else generalized_pareto.ppf(q, a, b)
        if self.family == INVERSE_WEIBULL:
            return inverse_weibull.isf(q, a, b) if upper else inverse_weibull.ppf(q, a, b)
        if self.family == LOG_LOGISTIC:
            return log_logistic.isf(q, a, b) if upper else log_logistic.ppf(q, a, b)
        if self.family == LOGNORMAL:
            return lognormal.isf(q, a, b) if upper else lognormal.ppf(q, a, b)
        if self.family == PARETO:
            return pareto.isf(q, a, b) if upper else pareto.ppf(q, a, b)
        if self.family == POWER:
            return power.isf(q, a) if upper else power.ppf(q, a)
        if self.family == UNIFORM:
            return flat.isf(q) if upper else flat.ppf(q)
        return weibull.isf(q, a, b) if upper else weibull.ppf(q, a, b)


cdef class Composition(Formula):
    """A function of a gamma variate, whose shape is the law's first parameter."""

    def __init__(self, str name, parameters):
        self.choose(COMPOSED, name, parameters)

    cdef void fill(self, Stream *stream, double *out, int n) noexcept nogil:
        cdef int i
        cdef double z
        for i in range(n):
            z = standard_gamma(stream, self.a)
            if self.family == AGEW:
                out[i] = agew.from_gamma(z, self.a, self.b, self.c, self.d)
            elif self.family == GEW:
                out[i] = gew.from_gamma(z, self.a, self.b, self.c, self.d)
            elif self.family == GCTE:
                out[i] = gcte.from_gamma(z, uniform(stream), self.a, self.b, self.c)
            else:
                out[i] = z / self.b


cdef class Covered(Sampler):
    """The amounts of another sampler, scaled, then shifted, then limited."""

    cdef Sampler base
    cdef double factor, shift, limit

    def __init__(
        self, Sampler base not None, double factor=1, double shift=0, double limit=INFINITY
    ):
        self.arguments = base, factor, shift, limit
        self.base, self.factor, self.shift, self.limit = self.arguments

    cdef void fill(self, Stream *stream, double *out, int n) noexcept nogil:
        cdef int i
        self.base.fill(stream, out, n)
        for i in range(n):
            out[i] = min(out[i] * self.factor + self.shift, self.limit)
