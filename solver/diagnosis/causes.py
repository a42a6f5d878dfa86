"""Find the simplest set of machining errors that explains a measurement.

The systematic errors come first: on magnitudes, which need no port phases and have a wide basin,
and then with phases. What they leave is put down to a few single dimensions if those remove most
of it, or else to a scatter of all of them. If that fails too, no cause is named.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, product

import numpy as np

from ..arrays import Complex, Real
from ..field import Accuracy
from ..geometry import Channel
from ..guide import Walls
from ..work import Progress
from .fit import LOSS, OFFSET, RADIUS_SQUARED, SYSTEMATIC, WIDTH, Fit, PartModel
from .part import MilledPart
from .series import Series

# What a good waveguide calibration leaves in S: −46 dB.
USUAL_UNCERTAINTY = 0.005
NAMES = ("wall_offset_mm", "width_error_mm", "corner_radius_mm", "conductivity_s_per_m")
_MOST_SINGLES = 3
# Of some sixty dimensions, one stands this many deviations out by chance in 0.4% of parts.
_SIGNIFICANT = 4.0
# Scatter from point to point beyond this is no analyser's noise, but a misfit sampled coarsely.
_MOST_NOISE = 0.02
_WINDOW = 9
# The weights make a smooth misfit worth a χ² of some tens, so this is a good share of one.
_WORTH_TRYING = 6.0
# If freeing every dimension leaves this share of the misfit, the cause is not a dimension.
_HOPELESS = 0.7


@dataclass(frozen=True)
class FittedError:
    """One error, with its 95% interval. ``designed`` is its value in a perfect part.

    It is ``determined`` if the data narrowed it, and ``significant`` if it also lies three standard
    deviations from the design. ``confounded`` names the errors that would fit about as well.
    """

    name: str
    value: float
    interval: tuple[float, float]
    designed: float
    determined: bool
    significant: bool
    confounded: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class FittedCauses:
    """The best fit. If it is ``unexplained``, which says why, it has no estimates.

    ``systematic`` follows ``NAMES``. ``scatter_mm`` is the r.m.s. error of the dimensions, if all
    had to be freed. ``misfit`` and ``noise`` are r.m.s. values in S.
    """

    unexplained: str | None
    systematic: tuple[FittedError, ...]
    singles: tuple[FittedError, ...]
    scatter_mm: float | None
    used_phase: bool
    misfit: float
    noise: float
    fit: Fit

    @property
    def is_featureless(self) -> bool:
        """Whether the data has too little detail to put the model to the test."""
        return self.fit.unseen > 0

    def part(self) -> MilledPart:
        return self.fit.model.part(self.fit.x, self.fit.singles)

    def response(self, frequencies_ghz: Real) -> Complex:
        """The fitted model's S, with its reference planes at the faces."""
        model = PartModel(self.fit.model.channel, self.fit.model.walls, frequencies_ghz)
        return model.response(self.fit.x, self.fit.singles)


def diagnose(
    channel: Channel,
    walls: Walls | None,
    series: Sequence[Series],
    uncertainty: float = USUAL_UNCERTAINTY,
    progress: Progress = lambda message: None,
) -> FittedCauses:
    """The machining errors that best explain the measured series.

    ``uncertainty`` is the smooth error in S that the measurement itself may have.
    """
    frequencies = np.unique(np.concatenate([each.frequencies_ghz for each in series]))
    model = PartModel(channel, walls, frequencies)
    progress("Fitting the wall offset, the width, the corner radius and the conductivity")
    magnitudes = _with_noise(Fit(model, tuple(series), _best_on_grid(model, series)).solved(6))
    if any(each.has_phase for each in series):
        fit = _explaining(_with_phases(magnitudes).solved(), uncertainty, progress)
        if _fault(fit, uncertainty):
            progress("The phases do not fit; trying the magnitudes alone")
            other = _explaining(magnitudes.solved(), uncertainty, progress)
            fit = fit if _fault(other, uncertainty) else other
    else:
        fit = _explaining(magnitudes.solved(), uncertainty, progress)
    fault, scattered = _fault(fit, uncertainty), len(fit.singles) > _MOST_SINGLES
    return FittedCauses(
        fault,
        () if fault else _systematic(fit, walls),
        () if fault else _singles(fit),
        fit.scatter_mm if scattered and not fault else None,
        any(each.phase is not None for each in fit.series),
        fit.misfit,
        _noise(fit),
        fit,
    )


def _best_on_grid(model: PartModel, series: Sequence[Series]) -> Real:
    """The start: the offset and the width whose lossless magnitudes lie nearest to the data."""
    stride = 1 + len(model.frequencies_ghz) // 150
    frequencies = model.frequencies_ghz[::stride]

    def distance(x: Real) -> float:
        s = abs(replace(model.part(x), walls=None).response(frequencies, Accuracy.DRAFT))
        total = 0.0
        for each in series:
            kept = np.isin(each.frequencies_ghz, frequencies)
            ours = s[np.searchsorted(frequencies, each.frequencies_ghz[kept]), *each.term]
            total += float(abs(ours - abs(each.values[kept])).sum())
        return total

    best = model.nominal
    for offsets, widths in (
        (np.arange(-2, 3) / 3, np.arange(-3, 4) / 4),
        ([-0.15, 0, 0.15], [-0.1, 0, 0.1]),
    ):
        moves = (np.r_[move * model.upper[:2], 0, 0, 0, 0] for move in product(offsets, widths))
        best = min([best + move for move in moves], key=distance)
    return best


def _with_noise(fit: Fit) -> Fit:
    pairs = zip(fit.series, fit.noises, strict=True)
    return replace(
        fit, series=tuple(replace(each, noise=min(noise, _MOST_NOISE)) for each, noise in pairs)
    )


def _with_phases(fit: Fit) -> Fit:
    return replace(fit, series=tuple(each.aligned(fit.at(each, fit.s)) for each in fit.series))


def _noise(fit: Fit) -> float:
    """The r.m.s. complex noise of the noisiest series."""
    return 2**0.5 * max(fit.noises)


def _explaining(fit: Fit, uncertainty: float, progress: Progress) -> Fit:
    """The fit itself, or one with more dimensions free if the data calls for it.

    Enough free dimensions can imitate any featureless curve, even a plain guide's. So a fit counts
    only if it fixes fewer unknowns than it takes numbers to describe the data. With no more such
    numbers than sections, even the systematic errors could absorb the measurement's own error.
    """
    few, details = fit, _details(fit.series, uncertainty)
    if details <= len(fit.model.channel.sections):
        return replace(fit, unseen=uncertainty).solved()
    for _ in range(_MOST_SINGLES):
        if few.misfit < 2 * few.model.error or few.fixed_unknowns + 1 >= details:
            break
        if (gains := _gains(few)).max() < _WORTH_TRYING:
            break
        progress(f"Trying an error in {fit.model.names[gains.argmax()]}")
        singles = (*few.singles, int(gains.argmax()))
        before = few.misfit
        few = Fit(fit.model, fit.series, np.r_[few.x, 0], singles, fit.model.largest_mm).solved()
        if few.misfit > 0.9 * before:
            break
    if few.singles and few.misfit < fit.misfit / 3 and not _fault(few, uncertainty):
        return few
    if not _fault(fit, uncertainty):
        return fit
    progress("Trying errors in every dimension")
    scattered = _scattered(fit)
    return (
        fit if _fault(scattered, uncertainty) or scattered.fixed_unknowns >= details else scattered
    )


def _details(series: Sequence[Series], uncertainty: float) -> int:
    """How many real numbers describe the data. S12 only repeats S21."""
    counts = np.zeros((2, 2), int)
    for each in series:
        counts[each.term] += each.details(uncertainty)
    return int(counts.trace() + max(counts[0, 1], counts[1, 0]))


def _new_effects(fit: Fit, known: Real) -> Real:
    """Each dimension's column of the Jacobian, less what the ``known`` columns can imitate."""
    columns = fit.data_jacobian(fit.by_singles, fit.deviations)
    columns = np.vstack([columns, np.zeros((len(fit.x), columns.shape[1]))])
    basis = np.linalg.qr(known)[0]
    return columns - basis @ (basis.T @ columns)


def _gains(fit: Fit) -> Real:
    """The fall in χ² if each further dimension were freed, to first order."""
    columns = _new_effects(fit, fit.jacobian(fit.deviations))
    gains = (fit.weighted(fit.deviations) @ columns) ** 2
    gains /= (columns**2).sum(axis=0) + fit.model.largest_mm**-2
    gains[list(fit.singles)] = 0
    return gains


def _scattered(fit: Fit) -> Fit:
    """Every dimension free, within the scatter that makes the data most likely (MacKay's rule)."""
    count, first = len(fit.model.names), len(SYSTEMATIC)
    x, scatter = np.r_[fit.x, np.zeros(count)], fit.model.largest_mm / 10
    start = fit.misfit
    for steps in (6, 4, 4):
        fit = Fit(fit.model, fit.series, x, tuple(range(count)), scatter).solved(steps)
        if fit.misfit > _HOPELESS * start:
            break
        fixed = count - fit.covariance.diagonal()[first:].sum() / scatter**2
        x, likeliest = fit.x, float(np.sqrt(np.sum(fit.x[first:] ** 2) / max(fixed, 1.0)))
        scatter = float(np.clip(likeliest, 1e-3 * fit.model.largest_mm, fit.model.largest_mm / 3))
    return fit


def _fault(fit: Fit, uncertainty: float) -> str | None:
    """Why the fit does not explain the data, if it does not."""
    count = sum(r.size for r in fit.residuals)
    allowed = np.hypot(uncertainty, _noise(fit) * (9 / count) ** 0.25)
    if fit.misfit > allowed:
        return (
            f"the best fit is off by {fit.misfit:.2g} r.m.s. in S, but the measurement's "
            f"uncertainty is {uncertainty:g}"
        )
    if _noise(fit) > max(_MOST_NOISE, 2 * uncertainty):
        return (
            f"the data scatters about the best fit by {_noise(fit):.2g} r.m.s. in S, which is too "
            "much to be taken for noise"
        )
    for each, residual, noise in zip(fit.series, fit.residuals, fit.noises, strict=True):
        # A calibration's error in transmission shrinks with it, so it cannot account for a leak.
        size, (i, j) = abs(fit.at(each, fit.s)), each.term
        share = np.minimum(1.0, 0.02 + 30 * size) if i != j else np.ones_like(size)
        excess = (residual**2).sum(axis=0) / (4 * uncertainty * share + 3.5 * noise) ** 2
        window = min(_WINDOW, len(excess))
        if np.convolve(excess, np.ones(window) / window, "valid").max() > 1:
            worst = excess.argmax()
            return (
                f"S{i + 1}{j + 1} departs from the best fit by "
                f"{np.linalg.norm(residual[:, worst]):.2g} "
                f"near {each.frequencies_ghz[worst]:.4g} GHz"
            )
    for i, name in ((OFFSET, "wall offset"), (WIDTH, "error in width")):
        # An unknown that the data does not fix may drift to its bound, which proves nothing.
        limit = fit.model.upper[i]
        if abs(fit.x[i]) > 0.999 * limit and fit.covariance[i, i] < (limit / 3) ** 2:
            return f"the {name} would have to exceed {limit:.3g} mm, the most that is sought"
    return None


def _estimate(fit: Fit, i: int, name: str, confounded: Sequence[str]) -> FittedError:
    value, designed, spread = float(fit.x[i]), float(fit.prior[0][i]), float(fit.prior[1][i])
    sharpest = fit.model.sharpest[i if i < len(NAMES) else OFFSET]
    deviation = float(np.sqrt(fit.covariance[i, i] + sharpest**2))
    interval = value - 1.96 * deviation, value + 1.96 * deviation
    significant = abs(value - designed) > 3 * deviation
    determined = significant or deviation < spread / 2
    return FittedError(name, value, interval, designed, determined, significant, tuple(confounded))


def _correlated(fit: Fit) -> dict[int, list[str]]:
    """For each named unknown, those whose estimates have a correlation with its own above 0.95."""
    names = dict(zip((OFFSET, WIDTH, RADIUS_SQUARED, LOSS), NAMES, strict=True))
    names |= {len(SYSTEMATIC) + n: fit.model.names[single] for n, single in enumerate(fit.singles)}
    found: dict[int, list[str]] = {i: [] for i in names}
    for i, j in combinations(names, 2):
        if fit.covariance[i, j] ** 2 > 0.95**2 * fit.covariance[i, i] * fit.covariance[j, j]:
            found[i].append(names[j])
            found[j].append(names[i])
    return found


def _systematic(fit: Fit, walls: Walls | None) -> tuple[FittedError, ...]:
    correlated = _correlated(fit)
    offset, width, square, loss = (_estimate(fit, i, NAMES[i], correlated[i]) for i in range(4))

    def mapped(estimate: FittedError, to: Callable[[float], float], designed: float) -> FittedError:
        low, high = sorted(map(to, estimate.interval))
        return replace(estimate, value=to(estimate.value), interval=(low, high), designed=designed)

    def conductivity(multiple: float) -> float:
        lossy = multiple > 10 * fit.model.lower[LOSS]
        return fit.model.walls.conductivity_s_per_m / multiple**2 if lossy else np.inf

    return (
        offset,
        width,
        mapped(square, lambda area: max(area, 0.0) ** 0.5, fit.model.channel.cutter_radius_mm),
        mapped(loss, conductivity, walls.conductivity_s_per_m if walls else np.inf),
    )


def _singles(fit: Fit) -> tuple[FittedError, ...]:
    """Those that stand well clear of zero, each with the dimensions that could replace it."""
    correlated, found = _correlated(fit), []
    for i, single in enumerate(fit.singles, len(SYSTEMATIC)):
        if fit.x[i] ** 2 > _SIGNIFICANT**2 * fit.covariance[i, i]:
            others = correlated[i] + _stand_ins(fit, i)
            found.append(_estimate(fit, i, fit.model.names[single], list(dict.fromkeys(others))))
    return tuple(sorted(found, key=lambda estimate: -abs(estimate.value)))


def _stand_ins(fit: Fit, i: int) -> list[str]:
    """The fixed dimensions that, freed in place of unknown ``i``, would raise χ² by less than 9."""
    columns = _new_effects(fit, np.delete(fit.jacobian(fit.deviations), i, axis=1))
    effect = columns[:, fit.singles[i - len(SYSTEMATIC)]] * fit.x[i]
    matched = (effect @ columns) ** 2 / ((columns**2).sum(axis=0) + fit.model.largest_mm**-2)
    close = np.flatnonzero(effect @ effect - matched < 9)
    return [fit.model.names[n] for n in close if n not in fit.singles]
