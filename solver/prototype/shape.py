"""The four families of response.

With θ the electrical length of one line and x = sin θ / sin θc, every family is

    |S21|² = 1/(1 + F²),   F = ε·P(x),   P(1) = 1,

where P is an odd or even polynomial of degree N with all its roots in (−1, 1). So a family is
known by those roots alone, and ε sets the return loss at θc.
"""

from dataclasses import dataclass
from functools import lru_cache
from math import expm1, inf, log, pi, sin
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Real
from ..errors import InputError
from .zolotarev import zolotarev_roots

Family = Literal["chebyshev", "butterworth", "zolotarev", "chained"]

_LARGEST_RATIO = 1e150  # Its square is still a finite number.


@dataclass(frozen=True)
class Shape:
    """A prototype's response. The pass-bands are |θ − mπ| ≤ ``cutoff_rad``.

    A Zolotarev response ripples evenly from x = ``zolotarev_edge`` to 1 and reflects more below;
    with an edge of 0 it is Chebyshev's. A chained response is the product of the Chebyshev
    polynomials of ``seed_orders``; without them, of two seeds as nearly equal as can be.
    """

    family: Family
    order: int
    return_loss_db: float
    cutoff_rad: float
    zolotarev_edge: float = 0.0
    seed_orders: tuple[int, ...] = ()

    def __post_init__(self) -> None:
        if self.family not in get_args(Family):
            names = ", ".join(get_args(Family))
            raise InputError(f"family is {self.family!r}. Choose one of: {names}.")
        if self.order < 1:
            raise InputError(f"order is {self.order}, but a filter needs at least 1.")
        if not 0 < self.return_loss_db < inf:
            raise InputError(f"return_loss_db is {self.return_loss_db}, but must be above 0.")
        if not 0 < self.cutoff_rad < pi / 2:
            raise InputError(
                f"The prototype's cut-off angle is {self.cutoff_rad:.4g} rad, but must lie between "
                "0 and π/2. Narrow the prototype's band, or raise max_rejection_ghz."
            )
        if not 0 <= self.zolotarev_edge < 1:
            raise InputError(f"zolotarev_edge is {self.zolotarev_edge}, but must be in [0, 1).")
        if self.seed_orders and (sum(self.seed_orders) != self.order or min(self.seed_orders) < 1):
            raise InputError(
                f"seed_orders is {list(self.seed_orders)}, but the seeds must be at least 1 each "
                f"and add up to the order, {self.order}."
            )

    @property
    def ripple(self) -> float:
        """ε = |S11/S21| at θc."""
        return expm1(self.return_loss_db * log(10) / 10) ** -0.5


@lru_cache(maxsize=256)
def root_squares(shape: Shape) -> Real:
    """The N // 2 values y, ascending, for which P = x^(N mod 2) · ∏ (x² − y)/(1 − y)."""
    order = shape.order
    if shape.family == "zolotarev":
        squares = zolotarev_roots(order, shape.zolotarev_edge)
    else:
        seeds = {
            "chebyshev": (order,),
            "butterworth": (1,) * order,
            "chained": shape.seed_orders or (order // 2, order - order // 2),
        }[shape.family]
        roots = [sin(pi * k / (2 * seed)) for seed in seeds for k in range(1 - seed, seed, 2)]
        squares = np.sort(roots)[order - order // 2 :] ** 2
    squares.flags.writeable = False
    return squares


def characteristic(shape: Shape, theta: ArrayLike) -> Real:
    """The signed ratio F at the line lengths ``theta``. F(θc) = +ε.

    The lines of ``impedances(shape)`` have S11/S21 = −j^N · F.
    """
    x = np.sin(np.asarray(theta, dtype=float)) / sin(shape.cutoff_rad)
    squares = root_squares(shape)
    with np.errstate(over="ignore", under="ignore"):
        pairs = ((x[..., None] ** 2 - squares) / (1 - squares)).prod(axis=-1)
        ratio = shape.ripple * pairs * x ** (shape.order % 2)
    return np.clip(ratio, -_LARGEST_RATIO, _LARGEST_RATIO)
