"""A root or a peak between two places. Importing SciPy's would add 35 MB to every screen."""

import math
from collections.abc import Callable

Curve = Callable[[float], float]
_GOLDEN = (3 - math.sqrt(5)) / 2


def root_between(f: Curve, a: float, b: float, within: float = 1e-13, nil: float = 0.0) -> float:
    """By false position, in which an end that stays counts ever less. Where the sign is the same
    at both ends, the root is taken to be within rounding of the nearer one."""
    fa, fb = f(a), f(b)
    if not fa * fb < 0:
        return a if abs(fa) < abs(fb) else b
    widths = [math.inf] * 3
    while abs(fb) > nil and (width := abs(b - a)) > within + 4 * math.ulp(b):
        step = fb * (a - b) / (fb - fa) if width < widths[-3] / 2 else (a - b) / 2
        # So short a step passes a root that is as near, and closes the bracket.
        c = b + math.copysign(max(abs(step), within / 2 + math.ulp(b)), a - b)
        widths.append(width)
        fc = f(c)
        a, fa = (b, fb) if fc * fb < 0 else (a, fa * (1 - fc / fb if fc / fb < 1 else 0.5))
        b, fb = c, fc
    return b


def peak_between(f: Curve, a: float, b: float, within: float) -> float:
    """Of a curve with one hill, by golden sections."""
    best = a + _GOLDEN * (b - a)
    top = f(best)
    while abs(b - a) > within:  # b is the further end
        other = best + _GOLDEN * (b - best)
        if (value := f(other)) > top:
            a, best, top = best, other, value
        else:
            a, b = other, a
    return best
