"""Newton's method for many small problems at once. The last axis of an array is the problems'."""

from collections.abc import Callable

import numpy as np

from spanrisk.core.arrays import Floats, Indices

type Derivatives = tuple[Floats, Floats, Floats]
"""A log-likelihood, its gradient and its Hessian."""

NOISE = 1e-12
"""A change of a log-likelihood by less than this share is rounding."""
_FEW_SYSTEMS = 100
_NEWTON_STEPS, _BISECTIONS = 15, 60


def newton_maxima(
    evaluate: Callable[[Floats, Indices], Derivatives],
    start: Floats,
    directions: Floats | None = None,
    *,
    count: int | None = None,
    tolerance: float = 0.0,
    most_steps: int = 2000,
) -> tuple[Floats, Floats, Floats, Floats]:
    """Maximise concave functions. Return the points, NaN where none is found, and `Derivatives`.

    `evaluate` takes points and the numbers of their problems. Each point moves in the span of its
    `directions`, and a step that lowers the value is halved. All parameters but the last
    stay in rising order. A search ends with a step that promises no more than `tolerance`.
    A `count` of problems may share one `start`.
    """
    size, count = len(start), count or start.shape[1]
    problems: Indices = np.arange(count)

    def packed(points: Floats, value: Floats, gradient: Floats, hessian: Floats) -> Floats:
        return np.concatenate([points, value[None], gradient, hessian.reshape(size * size, -1)])

    def unpacked(own: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        slopes = own[size + 1 :]
        return own[:size], own[size], slopes[:size], slopes[size:].reshape(size, size, -1)

    now = packed(start + np.zeros(count), *evaluate(start, problems))
    found, length = np.full((count, len(now)), np.nan), np.ones(1)
    for _ in range(most_steps):
        point, value, gradient, hessian = unpacked(now)
        step = _step(gradient, hessian, None if directions is None else directions[..., problems])
        noise = NOISE * (1 + np.abs(value))
        going = ~(np.einsum("pn,pn->n", gradient, step) <= np.maximum(noise, tolerance))
        if size > 2:  # no step closes more than nine tenths of a gap
            closing = (step[:-2] - step[1:-1]) / (point[1:-1] - point[:-2])
            step *= 0.9 / closing.max(axis=0, initial=0.9)
        moved, least = point + length * step, value - noise
        if not going.all():
            (ended,), (kept,) = (~going).nonzero(), going.nonzero()
            last = now.take(ended, 1)
            last[:size] = moved.take(ended, 1)
            found[problems[ended]] = last.T
            if not kept.size:
                break
            problems, length = problems[kept], length[kept] if length.size > 1 else length
            now, moved, least = now.take(kept, 1), moved.take(kept, 1), least[kept]
        trial = packed(moved, *evaluate(moved, problems))
        if (gains := trial[size] >= least).all():
            now, length = trial, np.ones(1)
        else:
            now, length = np.where(gains, trial, now), np.where(gains, 1, length / 2)
    return unpacked(found.T)


def curvature(hessian: Floats) -> Floats:
    """Return minus the Hessian, made barely regular so that a flat direction gets no step."""
    negative = -hessian
    diagonal = np.einsum("iin->in", negative)
    diagonal += NOISE * np.abs(diagonal) + 1e-100
    return negative


def _step(gradient: Floats, hessian: Floats, directions: Floats | None) -> Floats:
    if directions is not None:
        hessian = np.einsum("pan,pqn,qbn->abn", directions, hessian, directions)
        step = _step(np.einsum("pan,pn->an", directions, gradient), hessian, None)
        return np.asarray(np.einsum("pan,an->pn", directions, step))
    size, count = gradient.shape
    if size == 2:
        (aa, ab), (_, bb), first, second = *curvature(hessian), *gradient
        with np.errstate(all="ignore"):
            step = np.array([bb * first - ab * second, aa * second - ab * first])
            return np.asarray(step / (aa * bb - ab * ab))
    system = np.concatenate([curvature(hessian), gradient[:, None]], axis=1)
    if count <= _FEW_SYSTEMS:
        return np.linalg.solve(system[:, :-1].T, system[:, -1:].transpose(2, 0, 1))[..., 0].T
    with np.errstate(all="ignore"):  # Gauss-Jordan elimination spares a call for each system
        for pivot in range(size):
            row = system[pivot, pivot + 1 :] / system[pivot, pivot]
            system[:, pivot + 1 :] -= system[:, pivot, None] * row
            system[pivot, pivot + 1 :] = row
    return system[:, -1]


def rising_roots(
    evaluate: Callable[[Floats, Indices], tuple[Floats, Floats]],
    start: Floats,
    least: Floats,
    most: Floats,
    tolerance: float,
) -> Floats:
    """Find where rising functions pass zero. One that stays below zero gives its `most`.

    `evaluate` takes points and the numbers of their problems, and returns values and slopes.
    Where Newton's method leaves the bracket of a root, or is slow, the bracket is halved.
    """
    roots = start.copy()
    problems: Indices = np.arange(start.size)
    x, low, high = start, least, np.full(start.size, np.inf)
    for turn in range(_NEWTON_STEPS + _BISECTIONS):
        value, slope = evaluate(x, problems)
        low, high = np.where(value < 0, x, low), np.where(value < 0, high, x)
        with np.errstate(all="ignore"):
            guess = np.minimum(x - value / slope, most)
        inside = (low <= guess) & (guess <= high) & (turn < _NEWTON_STEPS)
        roots[problems] = guess = np.where(inside, guess, (low + np.minimum(high, most)) / 2)
        if not (going := np.flatnonzero(np.abs(guess - x) > tolerance)).size:
            break
        x, low, high, most = (each[going] for each in (guess, low, high, most))
        problems = problems[going]
    return roots
