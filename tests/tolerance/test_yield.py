"""Yield studies: the error models, the shortcut against full solves, and repeatability."""

from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import replace
from multiprocessing import get_context

import numpy as np
import pytest
import shapely
from meander_cad.solver.tolerance.batch import Batch
from meander_cad.solver.tolerance.linear import Linearised
from meander_cad.solver.tolerance.machining import error_sources
from meander_cad.solver.tolerance.study import _doubtful

from meander_cad.export.plots.spread import write_spread
from meander_cad.solver import errors, field, geometry, guide, requirement, response, tolerance
from tests.housing.sample_channels import ported, q_band, random_route, reference, routed

STOPBANDS = (requirement.Stopband((34.0, 35.0), 65.0), requirement.Stopband((47.0, 50.0), 65.0))
Q_BAND = requirement.Requirement("bandpass", (37.5, 42.5), 20.0, STOPBANDS)
BEND = geometry.Channel.of(
    geometry.Dimensions(19.05, (7.0, 7.0), (3.0, 3.0), (1.0,), (1.0,), (90.0,))
)
MATCH = requirement.Requirement("lowpass", (10.7, 11.7), 30.0)


def batch_of(channel, model, tolerance_mm, walls=None):
    sources = error_sources(channel, model)
    return Batch(channel, sources, tolerance_mm, 0, walls, field.Accuracy.DRAFT)


def air(channel):
    return shapely.Polygon(geometry.polyline(geometry.outline(channel).pockets[0].contour, 1e-5))


def test_the_default_model_moves_every_dimension_alone():
    """The sections share one width, which is one dimension of the part."""
    channel = reference("table2_bandpass")
    width, *others = error_sources(channel, "independent").effects
    widths = channel.parameters.widths
    np.testing.assert_array_equal(np.flatnonzero(width), widths)
    np.testing.assert_array_equal(others, np.delete(np.eye(len(width)), widths, axis=0))


def test_transformers_are_perturbed_and_their_ports_are_not():
    channel = q_band()
    (part,) = batch_of(channel, "mill", 0.02).parts(np.arange(1))
    (step, port), (true_step, true_port) = part.transformer_in, channel.transformer_in
    assert (port.width_mm, port.height_mm) == (true_port.width_mm, true_port.height_mm)
    assert all(a != b for a, b in zip(vars(step).values(), vars(true_step).values(), strict=True))


@pytest.mark.parametrize("angles", ["+--+", "+00-", (80, -75, -90, 85)])
def test_a_larger_cutter_offsets_the_whole_outline(angles):
    """Shapely's offset. What is left is of second order, against an offset of 0.01 mm."""
    channel = ported(routed("WR75", angles))
    sources = error_sources(channel, "mill")
    assert sources.names[0] == "cutter diameter"
    larger = channel.resized(channel.vector() + 0.02 * sources.effects[0])
    larger = replace(larger, cutter_radius_mm=larger.cutter_radius_mm + 0.02 * sources.on_radius[0])
    offset = air(channel).buffer(0.01, join_style="mitre")
    shape = geometry.outline(larger)
    walls = np.vstack(
        [geometry.polyline(w, 1e-5)[1:-1] for w in (shape.left_wall, shape.right_wall)]
    )
    assert shapely.distance(offset.exterior, shapely.points(walls)).max() < 1e-4


@pytest.mark.parametrize("seed", [0, 1, 3])
@pytest.mark.parametrize("model", ["independent", "mill"])
def test_parts_of_any_route_can_exist(seed, model):
    channel = random_route(seed)[1]
    batch = batch_of(channel, model, geometry.least_gap_mm(channel) / 5)
    for part in batch.parts(np.arange(20)):
        geometry.checks.check_sizes(part)
        assert part.vector().min() >= 0


def test_a_parts_errors_follow_from_the_seed_and_its_number_alone():
    batch, numbers = batch_of(BEND, "independent", 0.02), np.array([0, 1, 1000])
    drawn = batch.errors(numbers)
    np.testing.assert_array_equal(batch.errors(numbers[2:]), drawn[2:])
    both = np.vstack([drawn, replace(batch, seed=1).errors(numbers)])
    assert len(np.unique(both)) == both.size and 0.018 < abs(both).max() <= 0.02


def test_the_product_is_nearer_to_full_solves_than_first_order():
    channel, numbers = reference("table2_bandpass"), np.arange(8)
    batch = batch_of(channel, "independent", 0.02)
    linear = Linearised(channel, replace(Q_BAND, stopbands=()), None, 1)
    s, changes = batch.solve(numbers, linear.frequencies), batch.changes(numbers)
    true = s[..., 0, 0] / s[..., 1, 0]
    first = (linear.value + linear.moved(changes)) * linear.level
    assert abs(linear.product.ratios(changes) - true).max() < min(0.02, abs(first - true).max() / 2)


def test_a_part_with_transformers_is_solved_as_the_verdict_would():
    """The transformers' errors take the quick model, whose own error is then of second order."""
    channel, grid, walls = q_band(), np.linspace(37.5, 42.5, 9), guide.Walls(3.5e7)
    batch = batch_of(channel, "independent", 0.02, walls)
    exact = response.channel_response(batch.parts(np.arange(1))[0], grid, walls)
    assert abs(batch.solve(np.arange(1), grid)[0] - exact).max() < 3e-3


@pytest.mark.parametrize("tolerance_mm", [0.15, 1.0])
def test_the_shortcut_changes_no_verdict(tolerance_mm):
    quick, full = (
        tolerance.estimate_yield(BEND, MATCH, tolerance_mm, samples=150, shortcut=shortcut)
        for shortcut in (True, False)
    )
    assert full.full_solves == 150 and (tolerance_mm > 0.5 or quick.full_solves < 75)
    assert 0 < full.passed < 150
    np.testing.assert_array_equal(quick.spread.margins_db >= 0, full.spread.margins_db >= 0)


def test_a_shortcut_that_disagrees_gives_way_to_full_solves(monkeypatch):
    true = tolerance.estimate_yield(BEND, MATCH, 0.15, samples=80)
    monkeypatch.setattr(Linearised, "margins_db", lambda self, d: np.full((len(d), 1), 10.0))
    found = tolerance.estimate_yield(BEND, MATCH, 0.15, samples=80)
    assert (found.passed, found.full_solves) == (true.passed, 80)


def test_the_interval_is_wilsons_and_a_seed_repeats_with_threads(tmp_path):
    study = tolerance.estimate_yield(BEND, MATCH, 0.15, samples=60, seed=3)
    with ThreadPoolExecutor(2) as pool:
        assert study == tolerance.estimate_yield(
            BEND, MATCH, 0.15, samples=60, seed=3, executor=pool
        )
    for end in study.interval:  # each end is 1.96 of its own standard errors from the estimate
        assert abs(study.share - end) == pytest.approx(1.959964 * (end * (1 - end) / 60) ** 0.5)
    assert study.failures[0].count == 60 - study.passed
    write_spread(tmp_path / "spread.png", study)
    assert (tmp_path / "spread.png").read_bytes().startswith(b"\x89PNG")


def test_an_insertion_loss_limit_counts():
    strict = replace(MATCH, return_loss_db=10.0, insertion_loss_db=0.005)
    lossless, lossy = (
        tolerance.estimate_yield(BEND, strict, 0.01, samples=40, walls=walls)
        for walls in (None, guide.Walls(1e6))
    )
    assert (lossless.share, lossy.share) == (1, 0)
    assert [failures.count for failures in lossy.failures] == [0, 40]


def test_the_needed_tolerance_gives_its_yield():
    """Three standard errors of 1000 parts, and as much again for first order."""
    needed = tolerance.needed_tolerance(BEND, MATCH)
    assert needed.for_99_percent_mm < needed.for_90_percent_mm < needed.for_50_percent_mm
    study = tolerance.estimate_yield(BEND, MATCH, needed.for_90_percent_mm)
    assert study.share == pytest.approx(0.9, abs=0.05)
    assert (
        tolerance.needed_tolerance(BEND, replace(MATCH, return_loss_db=80)).for_50_percent_mm == 0
    )


def test_table_2_hangs_on_its_narrowest_gaps():
    ranking = tolerance.needed_tolerance(reference("table2_bandpass"), Q_BAND).ranking
    assert {r.name for r in ranking[:3]} == {f"heights_mm[{i}]" for i in (5, 7, 9)}
    assert sum(r.share for r in ranking) == pytest.approx(1)


@pytest.mark.parametrize(
    "bad",
    [{"tolerance_mm": t} for t in (-0.1, 5.0, float("nan"))]
    + [{"samples": 0}, {"samples": 10**7}, {"seed": -1}, {"model": "lathe"}],
)
def test_bad_settings_are_refused(bad):
    with pytest.raises(errors.InputError, match=next(iter(bad))):
        tolerance.estimate_yield(BEND, MATCH, **{"tolerance_mm": 0.1} | bad)


@pytest.mark.slow
def test_table_2_passes_three_times_in_ten():
    """An independent solver gave 30% of 500 parts; 0.05 is two errors of the difference."""
    study = tolerance.estimate_yield(reference("table2_bandpass"), Q_BAND, 0.02)
    assert study.share == pytest.approx(0.3, abs=0.05)
    full = tolerance.estimate_yield(
        reference("table2_bandpass"), Q_BAND, 0.02, samples=200, shortcut=False
    )
    np.testing.assert_array_equal(study.spread.margins_db[:200] >= 0, full.spread.margins_db >= 0)


@pytest.mark.slow
def test_new_processes_give_the_same_study():
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        shared = tolerance.estimate_yield(BEND, MATCH, 0.15, model="mill", executor=pool)
    assert shared == tolerance.estimate_yield(BEND, MATCH, 0.15, model="mill")


@pytest.mark.slow
def test_a_local_dask_cluster_gives_the_same_study():
    from distributed import Client, LocalCluster

    local = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": None}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster,
        Client(cluster) as dask,
    ):
        shared = tolerance.estimate_yield(BEND, MATCH, 0.15, executor=dask.get_executor())
    assert shared == tolerance.estimate_yield(BEND, MATCH, 0.15)


def test_a_prediction_that_is_wrong_alike_for_every_part_is_not_trusted():
    """The first parts are predicted to fail by far, and pass. So the others must be solved too."""
    predicted, solved = np.full((6, 1), -25.0), np.arange(6) < 3
    margins = np.where(solved[:, None], 10.0, predicted)
    assert _doubtful(predicted, margins, solved, [0.1]).tolist() == [3, 4, 5]
