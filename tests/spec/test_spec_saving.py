"""Saved designs, conversions, the starter spec and the reference page."""

import re
import subprocess
import sys
import tomllib
from pathlib import Path

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from meander_cad.solver.errors import InputError
from meander_cad.solver.geometry import Channel, Dimensions, Section
from meander_cad.solver.guide import Walls
from meander_cad.solver.requirement import Requirement, Stopband

from docs.input_page import input_reference
from meander_cad.spec import parse_spec, read_spec, spec_text, starter_spec
from meander_cad.standards.waveguides import all_waveguides

ROOT = Path(__file__).parents[2]
FIXTURES = ROOT / "tests" / "data" / "format_1"
CHANNEL = Channel.of(
    Dimensions(17, (7, 5, 8, 6), (5, 4, 3, 5), (2, 0, 2.5), (1.5, 0, 2), (60, 0, -60)),
    0.5,
    (Section(18, 8, 9), Section(19.05, 9.525, 6)),
)


def test_the_version_1_spec():
    spec = read_spec(FIXTURES / "spec.toml")
    stopbands = (Stopband((13.75, 14.5), 60),)
    assert spec.requirement() == Requirement("lowpass", (10.7, 11.7), 20, stopbands, 0.2)
    assert spec.walls() == Walls(2.5e7, 0.8)
    assert spec.material().name == "aluminium"
    assert spec.waveguide().height_mm == 9.525
    assert (spec.flange().outer_mm, spec.flange().dowels_mm[0]) == ((40, 38), (7, 14))
    assert spec.fixed_order() == 7
    assert tomllib.loads(spec_text(spec)) == tomllib.loads((FIXTURES / "spec.toml").read_text())
    with pytest.raises(InputError, match=r"no \[dimensions\]"):
        spec.channel()


def test_the_version_1_dimension_file():
    spec = read_spec(FIXTURES / "dimensions.toml")
    assert spec.channel() == CHANNEL
    assert spec.requirement() is spec.walls() is spec.flange() is spec.waveguide() is None


@pytest.mark.parametrize(
    "file",
    sorted([*ROOT.glob("examples/*.toml"), *ROOT.glob("tests/data/reference/*.toml")]),
    ids=lambda file: file.stem,
)
def test_examples_and_references_round_trip(file):
    spec = read_spec(file)
    assert parse_spec(spec_text(spec)) == spec


def test_only_what_was_given_is_set_and_saved():
    spec = read_spec(ROOT / "examples" / "q_band.toml")
    assert spec.prototype.order is spec.guide.width_mm is spec.layout.turns is None
    assert spec.flange().name == "UG-383"
    given_keys = tomllib.loads((ROOT / "examples" / "q_band.toml").read_text())
    assert tomllib.loads(spec_text(spec)) == {"format_version": 1, **given_keys}
    plain_face = {"ports": {"waveguide": "WR22", "flange": "None"}}
    assert parse_spec(given_keys | plain_face).flange() is None


@pytest.mark.parametrize("order", [0, 2, 200])
@pytest.mark.parametrize("sizes", [[90], [0, 90], [33.3], [0, 12.5, 90]])
def test_a_saved_design_gives_back_its_channel_to_the_last_bit(order, sizes):
    random = np.random.default_rng(order)
    heights, lengths = (tuple(random.uniform(3, 9, order + 2)) for _ in range(2))
    flats = tuple(random.uniform(0, 1e-4, order + 1))
    angles = tuple(random.choice(sizes, order + 1) * random.choice([-1.0, 1.0], order + 1))
    dimensions = Dimensions(19.05, heights, lengths, flats, flats[::-1], angles)
    channel = Channel.of(
        dimensions, CHANNEL.cutter_radius_mm, CHANNEL.transformer_in, (Section(19, 9, 1 / 3),)
    )
    spec = read_spec(FIXTURES / "spec.toml")
    saved = parse_spec(spec_text(spec.with_channel(channel)))
    assert saved.channel() == channel
    assert (saved.filter, saved.ports, saved.layout) == (spec.filter, spec.ports, spec.layout)


@pytest.mark.parametrize(("turns", "angles"), [("compact", (90, -90, -90)), ("In-line", (0, 0, 0))])
def test_words_for_turns(turns, angles):
    table = {"width_mm": 19, "heights_mm": [5] * 4, "lengths_mm": np.ones(4), "turns": turns}
    if any(angles):
        table |= {"flats_in_mm": [1] * 3, "flats_out_mm": [1] * 3}
    channel = parse_spec({"dimensions": table}).channel()
    assert (channel.dimensions.angles_deg, channel.cutter_radius_mm) == (angles, 0)


@settings(derandomize=True, max_examples=50, deadline=None)
@given(st.text(st.characters(codec="utf-8", exclude_characters="\ufffd")))
@example("“a” \"\"\" ''' \\ # − \r\n[filter]\n</script>\u2028\x00\x7f")
def test_any_name_round_trips(name):
    spec = read_spec(FIXTURES / "dimensions.toml").model_copy(update={"name": name})
    assert parse_spec(spec_text(spec)).name == name


@pytest.mark.parametrize("kind", ["lowpass", "bandpass"])
@pytest.mark.parametrize("guide", all_waveguides(), ids=lambda guide: guide.name)
def test_the_starter_is_valid_with_and_without_its_comments(guide, kind):
    text = starter_spec(guide.wg_name, kind)
    spec = parse_spec(text)
    assert (spec.waveguide(), spec.filter.kind) == (guide, kind)
    low, high = spec.filter.passband_ghz
    assert guide.band_ghz[0] * 0.99 < low < high < guide.band_ghz[1]
    uncommented = re.sub(r"^# (\[\w+\]|\w+ = )", r"\1", text, flags=re.MULTILINE)
    assert parse_spec(uncommented).prototype.order == 9


def test_the_reference_page_is_current():
    page = (ROOT / "docs" / "input.md").read_text(encoding="utf-8")
    assert page == input_reference(), "Run: python docs/input_page.py"


def test_reading_a_spec_loads_no_heavy_library():
    code = (
        "import sys, meander_cad.spec as spec; spec.read_spec(sys.argv[1]).channel();"
        "print(*{'skrf', 'cadquery', 'matplotlib', 'jinja2', 'mpmath', 'scipy'} & set(sys.modules))"
    )
    command = [sys.executable, "-c", code, str(FIXTURES / "dimensions.toml")]
    assert subprocess.check_output(command, cwd=ROOT, text=True).strip() == ""
