"""Each family against its defining function, and the extracted lines against each family."""

import mpmath
import numpy as np
import pytest
from meander_cad.solver.errors import InputError
from meander_cad.solver.prototype import (
    Shape,
    characteristic,
    extraction,
    impedances,
    line_response,
)
from meander_cad.solver.prototype.shape import root_squares
from scipy.special import eval_chebyt

FAMILIES = ["chebyshev", "butterworth", "zolotarev", "chained"]
THETA = np.linspace(0.001, np.pi - 0.001, 401)
X = np.sin(THETA) / np.sin(0.8)
RIPPLE = 1 / np.sqrt(10**2.5 - 1)


def shape_of(family, order, cutoff=0.8, edge=0.15, seeds=()):
    return Shape(family, order, 25.0, cutoff, edge, seeds)


@pytest.mark.parametrize("order", [1, 2, 5, 12, 41])
def test_closed_forms(order):
    """Evidence: the defining polynomials. 1e-10 allows for rounding in 41 factors."""
    seeds = (order,) if order < 3 else (order - 2, 1, 1)
    expected = {
        shape_of("chebyshev", order): eval_chebyt(order, X),
        shape_of("butterworth", order): X**order,
        shape_of("chained", order): eval_chebyt(order // 2, X) * eval_chebyt(-(-order // 2), X),
        shape_of("chained", order, seeds=seeds): np.prod([eval_chebyt(n, X) for n in seeds], 0),
        shape_of("zolotarev", order, edge=0): eval_chebyt(order, X),
        shape_of("zolotarev", 2 * order, edge=0.4): eval_chebyt(order, (2 * X**2 - 1.16) / 0.84),
    }
    for shape, polynomial in expected.items():
        found = characteristic(shape, THETA) / RIPPLE
        np.testing.assert_allclose(found, polynomial, rtol=1e-10, atol=1e-10)


@pytest.mark.parametrize(("order", "parameter"), [(3, 0.9), (7, 0.99), (13, 0.9999), (41, 0.999)])
def test_odd_zolotarev_against_elliptic_functions(order, parameter):
    """Evidence: Zolotarev's closed form, which shares nothing with our iteration.

    With M = K/N the edge is sn M, x = sn M·cn v/√(sn²M − sn²v), and
    |P| = |cosh(N/2·ln(H(M + v)/H(M − v)))|. Imaginary v gives the ripple and K + ju the hump.
    Both sides are in doubles, so 1e-8 is rounding.
    """
    quarter, nome = mpmath.ellipk(parameter), mpmath.qfrom(m=parameter)
    sn, cn = mpmath.ellipfun("sn"), mpmath.ellipfun("cn")
    m = quarter / order
    edge = sn(m, m=parameter)
    shape = shape_of("zolotarev", order, edge=float(edge))
    for v in (0.05j, 0.3j, 1j, 1.4j, quarter + 0.5j, quarter + 1.3j):
        x = abs(edge * cn(v, m=parameter) / mpmath.sqrt(edge**2 - sn(v, m=parameter) ** 2))
        up, down = (mpmath.jtheta(1, mpmath.pi * u / (2 * quarter), nome) for u in (m + v, m - v))
        expected = float(abs(mpmath.cosh(order / 2 * mpmath.log(up / down))))
        found = characteristic(shape, np.arcsin(float(x) * np.sin(0.8))) / RIPPLE
        assert abs(found) == pytest.approx(expected, rel=1e-8, abs=1e-8)


def assert_lines_give_the_response(shape):
    """Evidence: cascading the lines. 1e-7 is the accuracy that the extraction promises."""
    theta = np.concatenate([THETA, THETA * shape.cutoff_rad / np.pi])
    ratio = characteristic(shape, theta)
    lines = impedances(shape)
    s = line_response(lines, theta)
    assert len(lines) == shape.order + 2
    assert lines[0] == 1 > lines[1]
    expected = -(1j**shape.order) * ratio
    np.testing.assert_allclose(s[:, 0, 0] / s[:, 1, 0], expected, rtol=1e-7, atol=1e-7)
    np.testing.assert_allclose(abs(s[:, 1, 0]) ** 2, 1 / (1 + ratio**2), rtol=2e-7)
    edge = line_response(lines, shape.cutoff_rad)[0, 0, 0]
    assert -20 * np.log10(abs(edge)) == pytest.approx(shape.return_loss_db, abs=1e-4)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("order", [1, 2, 3, 6, 13, 20, 40, 41])
@pytest.mark.parametrize("cutoff", [0.08, 0.7, 1.45])
def test_lines_give_the_response(family, order, cutoff):
    assert_lines_give_the_response(shape_of(family, order, cutoff))


@pytest.mark.parametrize(("family", "order"), [("chebyshev", 130), ("zolotarev", 131)])
def test_very_high_order(family, order):
    assert_lines_give_the_response(shape_of(family, order))


@pytest.mark.parametrize("family", FAMILIES)
def test_doubles_are_used_only_where_they_suffice(family, monkeypatch):
    """Evidence: the same extraction at extended precision, on both sides of the switch."""
    shapes = [shape_of(family, n, cutoff) for n in (5, 9, 14, 19, 29) for cutoff in (0.2, 0.8, 1.5)]
    quick = [impedances(shape) for shape in shapes]
    monkeypatch.setattr(extraction, "_DIGITS_TO_SPARE", -1)
    for shape, lines in zip(shapes, quick, strict=True):
        np.testing.assert_allclose(lines, impedances.__wrapped__(shape), rtol=1e-7)


def test_the_papers_impedances():
    """To half a unit of the last printed digit. The paper misprints the Ku-band Z1 as 0.75."""
    q_band = impedances(Shape("chebyshev", 13, 25, 0.6938))
    assert q_band[:8] == pytest.approx([1, 0.67, 1.84, 0.41, 2.35, 0.37, 2.46, 0.36], abs=0.005)
    ku_band = impedances(Shape("chebyshev", 11, 25, 0.9236))
    assert ku_band[:7] == pytest.approx([1, 0.794, 1.3205, 0.5959, 1.617, 0.533, 1.6941], abs=5e-4)
    assert q_band == q_band[::-1]


def test_an_even_chebyshev_filter_has_unequal_ends():
    """Evidence: at θ = 0 the lines vanish, and the ports alone reflect the ripple level."""
    load = impedances(shape_of("chebyshev", 8))[-1]
    assert abs(load - 1) / (load + 1) == pytest.approx(10 ** (-25 / 20))
    assert impedances(shape_of("butterworth", 8))[-1] == pytest.approx(1)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("order", [1, 6, 9])
def test_nothing_reflects_at_the_reflection_zeros(family, order):
    shape = shape_of(family, order)
    half = np.arcsin(np.sqrt(root_squares(shape)) * np.sin(shape.cutoff_rad))
    zeros = np.r_[-half[::-1], np.zeros(order % 2), half]
    assert len(zeros) == order
    assert np.all(np.diff(zeros) >= 0)
    assert abs(line_response(impedances(shape), zeros + np.pi)[:, 0, 0]).max() < 1e-9


def test_line_response_of_a_quarter_wave_transformer():
    """Evidence: it is matched at 90°, a bare step at 0, and lossless everywhere."""
    s = line_response([1, 2, 4], [np.pi / 2, 0, 0.3])
    np.testing.assert_allclose(s[0], [[0, -1j], [-1j, 0]], atol=1e-15)
    np.testing.assert_allclose(s[1], [[0.6, 0.8], [0.8, -0.6]], atol=1e-15)
    np.testing.assert_allclose(s[2] @ s[2].conj().T, np.eye(2), atol=1e-15)


def test_a_ratio_too_large_for_a_double_stays_finite():
    assert np.isfinite(characteristic(shape_of("chebyshev", 200, 0.01), np.pi / 2) ** 2)


@pytest.mark.parametrize(
    "arguments",
    [
        ("elliptic", 5, 20, 1),
        ("chebyshev", 0, 20, 1),
        ("chebyshev", 5, float("nan"), 1),
        ("chebyshev", 5, 20, 1.6),
        ("zolotarev", 5, 20, 1, 1.0),
        ("chained", 5, 20, 1, 0, (2, 2)),
    ],
)
def test_impossible_shapes_are_refused(arguments):
    with pytest.raises(InputError):
        Shape(*arguments)
