"""From a response to the impedances of its lines, by layer peeling.

With z = exp(−2jθ), the round trip along one line, S11 = B(z)/A(z). B has the reflection zeros. A
has those roots 1/r of 1 + F² that lie outside the unit circle:

    A = ∏ (1 − r·z),   B = −√(∏|r|) · (1 − z)^(N mod 2) · ∏ (1 − 2·cos 2θ_k · z + z²).

The first junction reflects Γ = B(0)/A(0), and behind it lies S11' = (B − ΓA)/(z·(A − ΓB)).
The filter is symmetric (odd N) or antimetric (even N), so only half of it is peeled.

Expanding a product of N factors can cancel N bits, and peeling half of the filter multiplies errors
by about the largest |F|. Doubles are used while that leaves seven digits; otherwise the same
steps run at whatever precision the response needs.
"""

from functools import lru_cache
from math import ceil, log2, log10, sin
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..arrays import Complex
from ..errors import InputError
from .shape import Shape, root_squares

_DIGITS_TO_SPARE = 9  # Of a double's sixteen.
_Numbers = NDArray[Any]  # Doubles, or mpmath's numbers.


@lru_cache(maxsize=256)
def impedances(shape: Shape) -> tuple[float, ...]:
    """Z0 = 1, the N lines starting with a low one, and the load.

    The load is 1 unless the response reflects at θ = 0, as an even Chebyshev one does.
    """
    lost = _digits_lost(shape)
    poles: _Numbers = _poles(shape)
    squares: _Numbers = root_squares(shape)
    if lost > _DIGITS_TO_SPARE:
        poles, squares = _refined(shape, poles, ceil(lost + 0.3 * shape.order + 20))
    ratios = _peel(*_polynomials(shape, poles, squares))
    mirrored = ratios[: (shape.order + 1) // 2][::-1]
    ratios += [1 / ratio for ratio in mirrored] if shape.order % 2 else mirrored
    values = np.cumprod([1, *ratios]).astype(float)
    if not 1e-100 < values.min() <= values.max() < 1e100:
        raise InputError(
            f"A {shape.family} prototype of order {shape.order} needs impedances beyond 1e100. "
            "Lower the order or zolotarev_edge."
        )
    if shape.order % 2:
        values = np.concatenate([values[: shape.order // 2 + 2], values[shape.order // 2 :: -1]])
    return tuple(values.tolist())


def _digits_lost(shape: Shape) -> float:
    """log10 of 2^N·max|F|. |P| is largest at θ = π/2, or is at most its even part at θ = 0."""
    squares = root_squares(shape)
    top = 1 / sin(shape.cutoff_rad)
    stopband = np.log10((top**2 - squares) / (1 - squares)).sum() + shape.order % 2 * log10(top)
    hump = np.log10(np.maximum(squares, 1e-300) / (1 - squares)).sum()
    return shape.order * log10(2) + max(0.0, log10(shape.ripple) + max(stopband, hump))


def _newton_step(x: _Numbers, squares: _Numbers, odd: int, target: Any) -> _Numbers:
    """Newton's step toward P(x) = target, which is (P − target)/P', at each x."""
    offsets = (x * x)[:, None] - squares
    value = (offsets * (1 / (1 - squares))).prod(axis=1) * x**odd
    return (1 - target / value) / (2 * x * (1 / offsets).sum(axis=1) + odd / x)


def _poles(shape: Shape) -> Complex:
    """The roots x of P = j/ε with Re x ≥ 0; for odd N the first is on the imaginary axis.

    With their mirror images in both axes, they are all the roots of 1 + F². Aberth's iteration
    finds them together, from points round an ellipse.
    """
    order, squares = shape.order, root_squares(shape)
    spread = np.arcsinh(1 / shape.ripple) / order
    x = np.cos(2 * np.pi * (np.arange(order) + 0.23) / order + 1j * max(spread, 0.3))
    for _ in range(100 + 10 * order):
        newton = _newton_step(x, squares, order % 2, 1j / shape.ripple)
        gaps = x[:, None] - x
        np.fill_diagonal(gaps, np.inf)
        step = newton / (1 - newton * (1 / gaps).sum(axis=1))
        x = np.where(x == step, x * 1e-16, x - step)  # A root can lie 1e-100 from the origin.
        if np.all(abs(step) < 1e-11 * abs(x)):
            break
    else:
        raise InputError(f"No prototype was found for {shape}. Lower the order.")
    return x[np.argsort(x.real)][order // 2 :]


def _refined(shape: Shape, poles: Complex, digits: int) -> tuple[_Numbers, _Numbers]:
    """The poles and the squared roots as numbers of so many digits, by Newton's method."""
    from mpmath import MPContext

    context = MPContext()
    context.dps = digits
    squares = np.array([context.mpf(y) for y in root_squares(shape).tolist()], dtype=object)
    x = np.array([context.mpc(pole) for pole in poles.tolist()], dtype=object)
    target = context.mpc(1j / shape.ripple)
    for _ in range(ceil(log2(digits / 11))):
        x = x - _newton_step(x, squares, shape.order % 2, target)
    return x, squares


def _polynomials(shape: Shape, poles: _Numbers, squares: _Numbers) -> tuple[_Numbers, _Numbers]:
    """The coefficients of A and B, from the constant term up."""
    scale, odd = sin(shape.cutoff_rad), shape.order % 2
    a = b = np.ones(1, dtype=squares.dtype)
    for index, sine in enumerate(poles * scale):
        cosine = (1 - sine * sine) ** 0.5
        r = 1 / max(cosine + 1j * sine, cosine - 1j * sine, key=abs) ** 2
        a = np.convolve(a, [1, -r.real] if index < odd else [1, -2 * r.real, abs(r) ** 2])
    for square in squares * scale * scale:
        b = np.convolve(b, [1, 4 * square - 2, 1])
    return a, np.convolve(b, [1, -1] if odd else [1]) * -(abs(a[-1]) ** 0.5)


def _peel(a: _Numbers, b: _Numbers) -> list[Any]:
    """Z_i/Z_(i−1) at each junction up to the middle of the filter."""
    count = (len(a) + 1) // 2
    a, b, ratios = a[:count], b[:count], []
    for _ in range(count):
        gamma = b[0] / a[0]
        ratios.append((1 + gamma) / (1 - gamma))
        a, b = (a - b * gamma)[:-1], (b - a * gamma)[1:]
    return ratios
