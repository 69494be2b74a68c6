"""Moré and Thuente's search for a step that lowers a function enough, and flattens it enough."""

import math
from collections.abc import Callable
from typing import NamedTuple

_DECREASE, _FLATNESS, _NARROWEST, _MOST_TRIALS = 1e-3, 0.9, 0.1, 20


class Point(NamedTuple):
    step: float
    value: float
    slope: float

    def tilted(self, slope: float) -> "Point":
        return Point(self.step, self.value - self.step * slope, self.slope - slope)


def search(evaluate: Callable[[float], Point], start: Point, longest: float) -> Point:
    """The last point that it evaluates. The first is a step of 1."""
    wanted = _DECREASE * start.slope
    best = other = start
    step, low, high, widths = 1.0, 0.0, 5.0, [2 * longest, longest]
    is_bracketed = has_turned = False
    for _ in range(_MOST_TRIALS):
        trial = evaluate(step)
        is_lower = trial.value <= start.value + step * wanted
        has_turned |= is_lower and trial.slope >= 0
        is_stuck = is_bracketed and (not low < step < high or high - low <= _NARROWEST * high)
        is_at_end = step == longest and trial.slope <= wanted
        if is_stuck or (is_lower and (is_at_end or abs(trial.slope) <= -_FLATNESS * start.slope)):
            break
        tilt = wanted * (not (has_turned or is_lower) and trial.value <= best.value)
        a, b, c = (each.tilted(tilt) for each in (best, trial, other))
        step = _next_step(a, b, c if is_bracketed else None, high if b.step > a.step else low)
        if b.value > a.value:
            other, is_bracketed = trial, True
        elif a.slope * b.slope < 0:
            best, other, is_bracketed = trial, best, True
        else:
            best = trial
        if is_bracketed:
            low, high = sorted((best.step, other.step))
            widths.append(high - low)
            step = (low + high) / 2 if widths[-1] >= 0.66 * widths[-3] else step
            step = step if low < step < high and high - low > _NARROWEST * high else best.step
        else:
            low, high = (step + factor * (step - best.step) for factor in (1.1, 4))
        step = min(max(step, 0), longest)
    return trial


def _next_step(best: Point, trial: Point, other: Point | None, limit: float) -> float:
    """`other` is the far end of an interval that holds a minimum, once there is one."""
    cubic, width = _cubic_minimum(best, trial), trial.step - best.step
    if trial.value > best.value:
        bend = (best.value - trial.value) / width + best.slope
        quadratic = best.step + best.slope / bend / 2 * width
        is_nearer = abs(cubic - best.step) < abs(quadratic - best.step)
        return cubic if is_nearer else (cubic + quadratic) / 2
    has_turned = best.slope * trial.slope < 0
    if not has_turned and abs(trial.slope) >= abs(best.slope):
        return _cubic_minimum(trial, other) if other else limit
    if not (has_turned or (cubic - trial.step) * width > 0):
        cubic = limit
    secant = trial.step - trial.slope / (trial.slope - best.slope) * width
    near, far = sorted((secant, cubic), key=lambda step: abs(step - trial.step))
    if has_turned:
        return far
    if not other:
        return min(max(far, trial.step + 1.1 * width), limit) if best.step else min(far, limit)
    bound = trial.step + 0.66 * (other.step - trial.step)
    return min(near, bound) if width > 0 else max(near, bound)


def _cubic_minimum(a: Point, b: Point) -> float:
    """NaN if the cubic through both points has none."""
    width = b.step - a.step
    theta = 3 * (a.value - b.value) / width + a.slope + b.slope
    gamma = math.copysign(math.sqrt(max(theta * theta - a.slope * b.slope, 0)), width)
    below = b.slope - a.slope + 2 * gamma
    return b.step - width * (b.slope + gamma - theta) / below if gamma and below else math.nan
