"""Temperature, power and plating in the verdict on given dimensions."""

import csv
from dataclasses import replace

import numpy as np
import pytest
from meander_cad.solver.power.emission import resonance_line_v

from meander_cad.designing.specification import specification_for
from meander_cad.export.report import write_report
from meander_cad.solver import errors, power, response, thermal
from meander_cad.spec import parse_spec
from meander_cad.verdict import conditions
from meander_cad.verdict.result import Result
from meander_cad.verdict.summary import summarise
from tests.housing.sample_channels import short_ku_band
from tests.references import ROOT

MASK = {
    "kind": "lowpass",
    "passband_ghz": [10.7, 11.7],
    "return_loss_db": 20,
    "stopbands": [{"band_ghz": [13.75, 14.5], "rejection_db": 60}],
}


def judged(machining=None, **keys):
    given = {
        "filter": MASK | keys,
        "ports": {"waveguide": "WR75"},
        "machining": {"material": "6061-T6"} if machining is None else machining,
    }
    return Result(parse_spec(given).with_channel(short_ku_band()))


def test_every_tabulated_threshold():
    lines = (ROOT / "tests" / "data" / "multipactor.csv").read_text(encoding="utf-8").splitlines()
    rows = list(csv.DictReader(line for line in lines if not line.startswith("#")))
    assert len(rows) == 24
    for row in rows:
        product = float(row.pop("ghz_mm"))
        for metal, volts in row.items():
            found = power.allowed_voltage_v(product / 4, 4, "vacuum", metal)
            assert found == pytest.approx(float(volts))


def test_beyond_the_table_and_without_a_metal_the_bound_is_cautious():
    gaps = np.array([0.01, 0.5, 100, 300])
    assert power.allowed_voltage_v(gaps, 1, "vacuum") == pytest.approx([27, 27, 5782, 3 * 5782])
    own = replace(power.SILVER, table=None)
    products = np.geomspace(0.5, 100, 200)
    given = power.allowed_voltage_v(products, 1, "vacuum", own)
    assert (given <= power.allowed_voltage_v(products, 1, "vacuum", "silver") + 1e-9).all()
    assert (given <= resonance_line_v(products, own) + 1e-9).all()


@pytest.mark.parametrize("environment", ["air", "vacuum"])
def test_the_quick_voltage_agrees_with_the_verdict(environment):
    """In air its allowance for corners errs on the safe side, by under 3 dB for this filter."""
    result = judged(power_w=100, environment=environment)
    quick = min(
        (power.allowed_voltage_v(g.gap_mm, g.at_ghz, environment, "aluminium") / g.voltage_v) ** 2
        for g in result.power.gaps
    )
    assert 0.5 < quick / result.power_margin.limit_w < 1.001


def test_the_power_margin_is_six_decibels_unless_it_is_set():
    limit = judged().power.multipactor_w
    over = judged(power_w=limit / 3.9, environment="vacuum")
    (miss,) = over.misses
    assert "margin of 5.91 dB" in miss and "power_margin_db is 6" in miss
    assert conditions.rated_power_w(over.spec) == pytest.approx(limit * 10**0.6 / 3.9)
    assert judged(power_w=limit / 4, environment="vacuum").misses == ()
    assert judged(power_w=limit / 3.9, environment="vacuum", power_margin_db=3).misses == ()
    assert judged(power_w=limit / 3.9).misses == ()  # air stands far more


def test_the_widened_mask_is_the_worst_of_parts_that_have_really_expanded():
    """Evidence: the channel scaled and solved at each temperature, without loss."""
    result = judged(temperature_c=[-40, 85])
    channel, wanted = result.channel, result.spec.requirement()
    scaled = [
        replace(channel.resized(channel.vector() * g), cutter_radius_mm=g)
        for g in 1 + 23.6e-6 * np.array([-60, 0, 65])
    ]
    worst = np.min([[m.margin_db for m in response.assess(c, wanted)] for c in scaled], axis=0)
    widened = response.assess(channel, conditions.requirement_in_use(result.spec))
    assert [m.margin_db for m in widened] == pytest.approx(worst, abs=0.01)
    assert result.temperature.drift_mhz == pytest.approx(11.7e3 * 23.6e-6 * 125)


def test_a_mask_met_only_at_room_temperature_is_a_miss_everywhere(tmp_path):
    level = judged().margins[1].achieved_db - 0.05
    stopbands = [{"band_ghz": [13.75, 14.5], "rejection_db": level}]
    result = judged(stopbands=stopbands, temperature_c=["-100 °C", 200], power_w="1 kW")
    summary = summarise(result)
    assert min(m["margin_db"] for m in summary["margins"]) > 0 and not summary["meets_spec"]
    assert any(m.startswith("From -100 to 200 °C, rejection at 13.75") for m in summary["misses"])
    assert summary["temperature"]["margins"][1]["margin_db"] < 0
    assert summary["power_margin"]["power_w"] == 1000
    write_report(tmp_path / "report.html", result)
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "From −100 to 200 °C" in page and "At 1 kW in air" in page and "Least wall" in page


def test_temperature_tightens_the_tolerance_that_is_needed():
    stopbands = [{"band_ghz": [13.75, 14.5], "rejection_db": 55}]
    plain, ranged = (
        judged(return_loss_db=15, stopbands=stopbands, **keys).needed_tolerance.for_90_percent_mm
        for keys in ({}, {"temperature_c": [-40, 85]})
    )
    assert 0 < ranged < plain


def test_the_designer_is_given_the_bands_widened_for_temperature():
    """A part that is 100 K warmer is larger by 100α, so its response is lower by that share."""
    spec = judged(temperature_c=[-80, 120]).spec
    share = 100 * spec.material().expansion_per_k
    assert specification_for(spec).requirement.passband_ghz == pytest.approx(
        (10.7 * (1 - share), 11.7 * (1 + share)), rel=2 * share**2
    )


def test_hot_walls_lose_more():
    """Loss goes as the root of the resistivity: 12% more at 85 °C."""
    spec = judged(temperature_c=[-40, 85]).spec
    hot, cool = (each.impedance(11).real for each in (conditions.walls_in_use(spec), spec.walls()))
    assert hot / cool == pytest.approx(1.26**0.5)
    assert thermal.walls_when_hot(spec.walls(), -40) == spec.walls()


@pytest.mark.parametrize(("thickness", "count"), [(1, 1), (1.9, 0)])
def test_a_thin_plating_is_warned_of(thickness, count):
    result = judged({"plating": {"metal": "silver", "thickness_um": thickness}})
    warnings = conditions.plating_warnings(result.spec, result.channel)
    assert len(warnings) == count and all("to 1.9" in text for text in warnings)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"temperature_c": [-40, 85]}, "temperature_c needs machining.material"),
        ({"temperature_c": [85, -40]}, "lower one first"),
        ({"temperature_c": [233, 358]}, "from -100 to 200 °C. Give degrees Celsius"),
        ({"power_margin_db": 3}, "without filter.power_w"),
        ({"power_w": 0}, "from 0.001"),
        ({"environment": "water"}, "air, vacuum"),
    ],
)
def test_bad_conditions_are_refused(keys, message):
    with pytest.raises(errors.InputError, match=message):
        judged({}, **keys)
