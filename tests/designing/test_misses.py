"""A miss says what binds, and each remedy that it gives is one that works."""

import re
import tomllib

import pytest

import meander_cad
from meander_cad.designing import cautions
from meander_cad.designing.specification import specification_for
from meander_cad.solver import geometry
from meander_cad.spec import parse_spec
from tests.designing.whole import BANDPASS, amended, benchmark_case, designed, example, saved
from tests.references import FAULTS


def fault(name):
    return tomllib.loads((FAULTS / f"{name}.toml").read_text(encoding="utf-8"))


def keys_set_by(remedy):
    return {key: float(value) for key, value in re.findall(r"(\w+_mm) = ([\d.]+)", remedy)}


def test_a_narrow_miss_offers_the_limit_that_the_part_gives():
    stopbands = [{"band_ghz": [11.6, 12.0], "rejection_db": 22}]
    spec = amended(BANDPASS, filter={"stopbands": stopbands}, prototype={"order": 3})
    design = meander_cad.design(amended(spec, machining={"tolerance_mm": 0}))
    summary = design.summary()
    assert not design.meets_spec
    (ask,) = (text for text in summary["remedies"] if text.startswith("ask for"))
    offered = dict(re.findall(r"(return_loss|rejection)_db of ([\d.]+)", ask))
    file = tomllib.loads(design.toml())
    file["filter"]["return_loss_db"] = float(offered.get("return_loss", 18))
    file["filter"]["stopbands"][0]["rejection_db"] = float(offered.get("rejection", 22))
    assert meander_cad.load(file).meets_spec
    assert any(text.startswith("leave out prototype.order") for text in summary["remedies"])


@pytest.mark.slow
def test_a_far_miss_names_the_gap_that_binds_and_one_that_works():
    spec = fault("third_harmonic")
    summary = meander_cad.design(spec).summary()
    assert summary["misses"][0].startswith("No filter was found")
    assert f"no gap is under {spec['machining']['min_gap_mm']:g} mm" in summary["misses"][0]
    (remedy,) = summary["remedies"]
    designed(amended(spec, machining=keys_set_by(remedy) | {"tolerance_mm": 0}))


@pytest.mark.slow
def test_the_best_attempt_at_a_hopeless_mask_keeps_the_machining_limits():
    spec = benchmark_case("impossible_gap")
    assert not spec.pop("feasible")
    design = meander_cad.design(spec)
    assert design.misses[0].startswith("No filter was found")
    channel = saved(design).channel()
    assert geometry.least_gap_mm(channel) >= spec["machining"]["min_gap_mm"]
    assert not geometry.thin_walls(channel, spec["machining"]["min_wall_mm"])


def test_a_part_that_nobody_would_order_is_warned_of():
    """C band's guide wavelength is about 96 mm, so a metre is over ten of them."""
    wanted = specification_for(parse_spec(example("published/c_5g_reject")))
    port = wanted.port

    def warnings(length_mm, loss_db):
        lengths, flats = (1.0, length_mm - 2, 1.0), (0.0, 0.0)
        line = geometry.Dimensions(port.width_mm, (port.height_mm,) * 3, lengths, *[flats] * 3)
        return cautions.ill_suited(geometry.Channel.of(line), wanted, loss_db)

    assert warnings(500, 0.3) == ()
    (long,) = warnings(1150, 0.3)
    assert "suits the requirement badly" in long and "1150 mm long" in long
    assert "loses 4.80 dB" in warnings(500, 4.8)[0]
