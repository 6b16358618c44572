"""The paths of any process, event by event, with a Brownian part and treaties' yearly terms.

Over a wait w the loss changes by D = σ√w Z − cw. Given that, it is a Brownian bridge, whose maximum
above its start is (D + √(D² + 2σ²w E))/2 for a standard exponential E [Asmussen2010]_. So no time
step biases ruin. The moment at which a bridge crosses a level is w V/(1 + V), with V inverse
Gaussian [Devroye1986]_.
"""

import numpy as np

from libc.math cimport INFINITY, NAN, ceil, fabs, log, sqrt
from libc.stdint cimport uint64_t

from ruinx._ext.generator cimport (
    BLOCK,
    STEPS,
    AlignedStream,
    Stream,
    Streams,
    standard_normal,
    stopped,
    uniform,
)
from ruinx._ext.lanes cimport ON_TIME, Walk, compact
from ruinx._ext.surplus cimport Process

# Moments of crossing are drawn from streams of their own, so that asking for them changes no path.
cdef uint64_t SPARE = <uint64_t>1 << 63


cdef struct Terms:
    double share, retention, limit, deductible, annual_limit, reinstated, reinstatement_price


cdef struct Path:
    Py_ssize_t number, passed  # its position in the results, and the horizons behind it
    double time, year
    double *losses  # for each premium: the loss, and its maximum
    Terms *left  # what each treaty has left for this year


cdef struct Task:
    const double *premiums
    const Terms *terms
    Py_ssize_t n_premiums, n_terms, n_paths
    double volatility, capital, barrier
    double *ruins
    double *totals
    Stream *stream
    Stream *spare


def follow(
    Process process not None,
    Streams streams not None,
    uint64_t first,
    Py_ssize_t blocks,
    const double[::1] premiums not None,
    const double[::1] horizons not None,
    double volatility,
    const double[:, ::1] terms not None,
    double capital=INFINITY,
    double barrier=INFINITY,
    list corners=None,
):
    """Return the maximal losses, the ruins, and each path's net claims and last recoveries.

    The first two are as in `Process.max_loss` and `replay.ruins`. Ruins are for the first premium,
    and so is the (path, time, surplus) that `corners` gets on each side of every claim.
    """
    cdef Py_ssize_t n = premiums.shape[0], m = horizons.shape[0], paths = blocks * BLOCK
    if terms.shape[1] * sizeof(double) != sizeof(Terms) or not n * m * paths:
        raise ValueError("there must be a premium, a horizon, a block, and seven terms a treaty")
    results = np.zeros((n, m, paths)), np.full((3, paths), NAN), np.zeros((2, paths))
    cdef double[:, :, ::1] maxima = results[0]
    cdef double[:, ::1] ruins = results[1], totals = results[2]
    cdef double[:, ::1] losses = np.empty((BLOCK, 2 * n))
    cdef double[:, ::1] left = np.empty((BLOCK, 1 + terms.size))
    cdef AlignedStream stream, spare
    cdef Task task = Task(
        &premiums[0], <const Terms *>&terms[0, 0], n, terms.shape[0], paths,
        volatility, capital, barrier, &ruins[0, 0], &totals[0, 0], &stream, &spare,
    )
    cdef Path states[BLOCK]
    cdef Path *path
    cdef Walk walk
    cdef Py_ssize_t block, k
    cdef int lane, row, at, running
    cdef double clock, discount
    cdef bint traced = corners is not None, periodic = process.periodic
    with nogil:
        for block in range(blocks):
            streams.open(&stream, first + block)
            streams.open(&spare, (first + block) | SPARE)
            process.start(&walk, &stream, horizons[m - 1])
            losses[:, :] = 0
            for at in range(BLOCK):
                k = block * BLOCK + at
                states[at] = Path(k, 0, 0, 0, &losses[at, 0], <Terms *>&left[at, 0])
            running = BLOCK
            while running and not stopped(&stream):
                compact(&walk, NULL, 0)
                process.step(&walk)
                for lane in range(walk.n_paths):
                    path = &states[walk.path[lane]]
                    clock = <double>(walk.period - STEPS) if periodic else walk.before[lane]
                    for row in range(STEPS if path.passed < m else 0):
                        at, discount = row * walk.n_lanes + lane, walk.discounts[row]
                        clock += walk.waits[at]
                        while path.passed < m and clock > horizons[path.passed] * ON_TIME:
                            earn(&task, path, horizons[path.passed], discount)
                            for k in range(n):
                                maxima[k, path.passed, path.number] = path.losses[2 * k + 1]
                            path.passed += 1
                        if path.passed < m:
                            earn(&task, path, min(clock, horizons[m - 1]), discount)
                        if traced and not periodic:
                            note(corners, path, capital, discount)
                        if path.passed == m:
                            running -= 1
                            break
                        pay(&task, path, net(&task, path, walk.claims[at]), discount)
                        if traced:
                            note(corners, path, capital, discount)
                if not walk.n_paths:
                    break
    return results


cdef void note(list corners, Path *path, double capital, double discount) noexcept with gil:
    corners.append((path.number, path.time, (capital - path.losses[0]) / discount))


cdef inline void earn(Task *task, Path *path, double time, double discount) noexcept nogil:
    """Move a path on to a time, with no claim."""
    cdef double wait = time - path.time, variance = task.volatility * task.volatility * wait
    cdef double noise = 0, spread = 0, change, root, peak
    cdef double *loss
    cdef Py_ssize_t k
    if wait <= 0:
        return
    if variance:
        noise = sqrt(variance) * standard_normal(task.stream)
        spread = -2 * variance * log(uniform(task.stream))
    for k in range(task.n_premiums):
        loss, change = path.losses + 2 * k, (noise - task.premiums[k] * wait) * discount
        if variance:
            root = sqrt(change * change + spread)
            peak = loss[0] + ((root + change) if change > 0 else spread / (root - change)) / 2
            if k == 0 and loss[1] <= task.barrier < peak:
                root = crossing(task, task.capital - loss[0], change, variance)
                record(task, path, path.time + wait * root, 0, 0)
            loss[1] = max(loss[1], peak)
        loss[0] += change
    path.time = time


cdef double crossing(Task *task, double gap, double change, double variance) noexcept nogil:
    """Return the share of its time that a bridge takes to rise by `gap`, given that it does."""
    if gap <= 0:
        return 0
    cdef double mean = gap / max(fabs(gap - change), 1e-100 * gap)
    cdef double z = standard_normal(task.spare), k = mean * z * z * variance / (2 * gap * gap)
    cdef double ratio = 1 + k + sqrt(k) * sqrt(k + 2)
    cdef double odds = mean / ratio if uniform(task.spare) * (1 + ratio) < ratio else mean * ratio
    return 1 / (1 + 1 / odds)


cdef inline double net(Task *task, Path *path, double claim) noexcept nogil:
    """Return what the insurer pays for a claim, with any premium for reinstating a limit."""
    cdef double year = max(ceil(path.time / ON_TIME), 1), layer, borne, paid = 0, fee = 0, restored
    cdef Terms *left
    cdef Py_ssize_t k
    for k in range(task.n_terms):
        left = &path.left[k]
        if year != path.year:
            left[0] = task.terms[k]
        layer = min(max(claim - left.retention, 0), left.limit)
        borne = min(layer, left.deductible)
        paid = min(layer - borne, left.annual_limit)
        restored = min(paid, left.reinstated)
        left.deductible -= borne
        left.annual_limit -= paid
        left.reinstated -= restored
        fee += restored * left.reinstatement_price
        # What is kept is summed from its parts, since a huge claim would swamp the difference.
        claim = (
            min(claim, left.retention) + max(claim - left.retention - left.limit, 0)
            + borne + (layer - borne - paid) + (1 - left.share) * paid
        )
        paid *= left.share
    path.year = year
    task.totals[path.number] += claim + fee
    task.totals[task.n_paths + path.number] += paid
    return claim + fee


cdef inline void pay(Task *task, Path *path, double claim, double discount) noexcept nogil:
    cdef double *loss = path.losses
    cdef double before = (task.capital - loss[0]) / discount
    cdef Py_ssize_t k
    if loss[1] <= task.barrier < loss[0] + claim * discount:
        record(task, path, path.time, claim - before, before)
    for k in range(task.n_premiums):
        loss[2 * k] += claim * discount
        loss[2 * k + 1] = max(loss[2 * k + 1], loss[2 * k])


cdef void record(Task *task, Path *path, double time, double deficit, double before) noexcept nogil:
    task.ruins[path.number] = time
    task.ruins[task.n_paths + path.number] = deficit
    task.ruins[2 * task.n_paths + path.number] = before
