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
    problems: Indices = np.arange(count or start.shape[1])
    now = [np.broadcast_to(start, (len(start), problems.size)), *evaluate(start, problems)]
    found = [np.full(each.shape, np.nan) for each in now]
    length: Floats = np.ones(problems.size)
    for _ in range(most_steps):
        point, value, gradient, hessian = now
        step = _step(gradient, hessian, None if directions is None else directions[..., problems])
        noise = NOISE * (1 + np.abs(value))
        done = (gradient * step).sum(axis=0) <= np.maximum(noise, tolerance)
        if len(step) > 2:  # no step closes more than nine tenths of a gap
            closing = (step[:-2] - step[1:-1]) / (point[1:-1] - point[:-2])
            step *= 0.9 / closing.max(axis=0, initial=0.9)
        point = point + length * step
        if done.any():
            ended, going = np.flatnonzero(done), np.flatnonzero(~done)
            for whole, own in zip(found, (point, *now[1:]), strict=True):
                whole[..., problems[ended]] = own.take(ended, -1)
            problems = problems[going]
            point, length, noise, *now = (e.take(going, -1) for e in (point, length, noise, *now))
        if not problems.size:
            break
        trial = [point, *evaluate(point, problems)]
        gains = trial[1] >= now[1] - noise
        length = np.where(gains, 1, length / 2)
        if not gains.all():
            trial = [np.where(gains, *pair) for pair in zip(trial, now, strict=True)]
        now = trial
    return found[0], found[1], found[2], found[3]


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
