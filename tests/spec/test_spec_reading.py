"""Input as people type it: the same result as a clean file, or a message with cause and line."""

import re
import tomllib
from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from meander_cad.solver.errors import InputError

from meander_cad.spec import parse_spec, read_spec, spec_text

CLEAN = """\
[filter]
kind = "lowpass"
passband_ghz = [10.7, 11.7]
return_loss_db = 20
stopbands = [{ band_ghz = [13.75, 14.5], rejection_db = 60 }]
[ports]
waveguide = "WR75"
[machining]
material = "aluminium"
cutter_radius_mm = 0.2032
min_gap_mm = 3
[guide]
width_mm = 19.05
[layout]
turns = "+--+"
exit_heading_deg = -90
"""
FIXTURES = Path(__file__).parents[1] / "data" / "format_1"
STOPBANDS = "stopbands = [{ band_ghz = [13.75, 14.5], rejection_db = 60 }]"
DIMENSIONS = """\
[dimensions]
width_mm = 19.05
heights_mm = [7, 5, 7]
lengths_mm = [5, 4, 5]
flats_in_mm = [1, 1]
flats_out_mm = [1, 1]
turns = "+-"
"""


def edited(old, new, text=CLEAN):
    assert old in text
    return text.replace(old, new)


def message(given_input):
    with pytest.raises(InputError) as caught:
        parse_spec(given_input)
    return str(caught.value)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('"lowpass"', '"Low-Pass"'),
        ('"lowpass"', "“low pass”"),
        ('"lowpass"', "‘ｌｏｗｐａｓｓ’"),
        ('"WR75"', '"wg 17”'),
        ('"aluminium"', "'ALUMINUM'"),
        ("[filter]", "```toml\n[Filter]  # “it's” a comment"),
        ("min_gap_mm =", "Min-Gap-MM\u00a0="),
        ("11.7]", '"11700 MHz",]'),
        ("10.7", '"1.07e10Hz"'),
        ("= 20", '= "20 dB"'),
        ("0.2032", '"8 mil"'),
        ("0.2032", '"203.2 µm"'),
        ("19.05", '"0.75 in"'),
        ("19.05", "'3/4\"'"),
        ("-90", "−90"),
        ("-90", '"–90°"'),
        ('"+--+"', '"+ − – +"'),
        ("\n", "\r\n"),
        (STOPBANDS, "stopbands = { band_ghz = [13.75, 14.5],\n rejection_db = 60 }"),
        (STOPBANDS, "[[filter.stopbands]]\nband_ghz = [13.75, 14.5]\nrejection_db = 60"),
    ],
)
def test_gives_the_same_spec(old, new):
    assert parse_spec(edited(old, new)) == parse_spec(CLEAN)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_files_as_windows_saves_them(tmp_path, encoding):
    file = tmp_path / "mon filtre été.TOML"
    file.write_text("name = “Réglé”\n" + CLEAN, encoding=encoding, newline="\r\n")
    assert read_spec(file) == parse_spec({"name": "Réglé", **tomllib.loads(CLEAN)})


def test_a_name_in_an_unknown_code_page_is_refused_but_a_comment_is_not(tmp_path):
    (tmp_path / "a.toml").write_text("# Фильтр\n" + CLEAN, encoding="cp1251")
    assert read_spec(tmp_path / "a.toml") == parse_spec(CLEAN)
    (tmp_path / "a.toml").write_text('name = "Фильтр"\n' + CLEAN, encoding="cp1251")
    with pytest.raises(InputError, match=r"a\.toml, line 1: .*UTF-8"):
        read_spec(tmp_path / "a.toml")


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("0.2032", "0,2", 10, "comma"),
        ("0.2032", '"0,2 mm"', 10, "comma"),
        ("[10.7, 11.7]", "[10,7, 11,7]", 3, "comma"),
        ("[10.7, 11.7]", "[10,7,11,7]", 3, "decimal commas"),
        ("[10.7, 11.7]", "[11.7, 10.7]", 3, "first edge"),
        ("[10.7, 11.7]", "[10.7, 11.7", 3, "never closed"),
        ("11.7]", "11.7e9]", 3, "hertz"),
        ("[13.75, 14.5]", "[1375, 1450]", 5, "megahertz"),
        ("= 20", "= -20", 4, "positive decibels"),
        ("= 20", "= nan", 4, "from 0.1 to 100"),
        ("= 20", "= true", 4, "must be a number"),
        ("= 20", "=", 4, "no value"),
        ("= 20", "= 20\nreturn_loss_db = 21", 5, "twice"),
        ("= 3", "= inf", 11, "from 0.001"),
        ("= 3", "= 1" + "0" * 400, 11, "from 0.001"),
        ("= 3", '= "3 GHz"', 11, "not a unit"),
        ("= 3", "= 3 mm", 11, "quotes"),
        ('"WR75"', "WR75", 7, "quotes"),
        ('"WR75"', '"WR75', 7, "quote that is never closed"),
        ('"WR75"', '"WR76"', 7, "ports.waveguide is 'WR76', which is not a known size"),
        ('"WR75"', '"WR75"\nflange = "UBR9"', 8, "ports.flange is 'UBR9', which is not a known"),
        ("= 3", '= 3\nplating = { metal = "tin", thickness_um = 5 }', 12, "plating.metal is 'tin'"),
        ("-90", '-90\n[housing]\nmounting_screw = "M7"', 18, "housing.mounting_screw is 'M7'"),
        ('"lowpass"', '"lowpas"', 2, "Did you mean 'lowpass'"),
        ("passband_ghz", "pasband_ghz", 3, "Did you mean passband_ghz"),
        ("min_gap_mm", "min_gap", 11, "Did you mean min_gap_mm"),
        ("[filter]", "[fitler]", 1, "Did you mean filter"),
        ("[filter]", "[filter", 1, "never closed"),
        ("min_gap_mm", "order", 11, r"Move it under \[prototype\]"),
        ('kind = "lowpass"\n', "", 1, "kind is missing"),
        ("[filter]", "format_version = 3\nnovel = 1\n[filter]", 1, "newer"),
        ("[10.7, 11.7]", "[7, 11.7]", 3, "below cut-off up to 7.8686 GHz.*wider than 21.41"),
        ("19.05", "13", 3, "guide.width_mm = 13 is below cut-off"),
        ("13.75", "11", 5, "overlaps the pass-band"),
        ("13.75", "11.7", 5, "touches the pass-band"),
        ("[13.75, 14.5]", "[8.5, 9]", 5, 'kind = "bandpass"'),
        ("= 3", "= 0.3", 11, "needs a gap of 0.4064"),
        ("19.05", "19.05\ninput_height_mm = 0.4", 14, "cutter"),
        ("19.05", "19.05\ninput_height_mm = 2", 14, "below min_gap_mm"),
        ("19.05", "19.05\ninput_height_mm = 4\nflat_mm = 5", 15, "Lower the flat"),
        ("19.05", "19.05\nzeros_ghz = [11]", 14, "above the pass-band"),
        ("19.05", "19.05\nzeros_ghz = [14, 15]", 14, "pair of like bends"),
        ('"WR75"', '"WR75"\nflange = "UBR100"', 8, "fits WR90"),
        ('"WR75"', '"WR75"\nflange = {outer_mm=9, screw="M2", screws_mm=[]}', 8, "does not cover"),
        ('material = "aluminium"', "roughness_um = 1", 9, "without machining.material"),
        ('"+--+"', '"+—+"', 15, "long dash"),
        ('"+--+"', '"+-x+"', 15, "in-line step"),
        ('"+--+"', '"+"', 15, "from 1 to 200"),
        ("-90", "-90\nangles_deg = [90, 0, 90, 90]", 17, "0 for each step"),
        ("-90", "-90\nkeep_out_mm = [[-5, -5, 5, 5]]", 17, "covers port 1"),
        ("-90", "-90\n[prototype]\norder = 5", 15, "makes the order 3"),
        ("-90", "-90\n[prototype]\norder = 201", 18, "from 1 to 200"),
        ("-90", "-90\n[prototype]\norder = 3.5", 18, "whole number"),
        ("-90", "-90\n[prototype]\nband_ghz = [10, 12]", 18, "for a bandpass filter"),
        ("-90", "-90\n[prototype]\nmax_rejection_ghz = 11", 18, "above the pass-band"),
        ("-90", "-90\n[prototype]\nseed_orders = [1, 2]", 18, 'family = "chained"'),
    ],
)
def test_one_fault_gives_one_message_with_its_line(old, new, line, cause):
    assert re.fullmatch(f"The spec, line {line}: .*{cause}.*", message(edited(old, new)))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "nothing to work on"),
        (CLEAN[: CLEAN.index("[ports]")], "no size"),
        (edited("lowpass", "bandpass", edited("19.05", "19.05\nzeros_ghz = 14")), "for a low-pass"),
        (edited("[5, 4, 5]", "[5, 4]", DIMENSIONS), "line 4: .*need 3"),
        (edited("[5, 4, 5]", "[\n5,\n-4,\n5]", DIMENSIONS), r"line 6: dimensions.lengths_mm\[2\]"),
        (edited("+-", "+-+", DIMENSIONS), "line 7: .*need 2"),
        (edited("flats_in_mm = [1, 1]", "", DIMENSIONS), "flats_in_mm is missing"),
        (edited("[7, 5, 7]", str([7] * 203), DIMENSIONS), "2 to 202"),
        ("a = " + "[" * 5000 + "]" * 5000, "nested"),
        ("?\n" * 5000, "over 50 problems"),
        ("#" * 250_001, "over 250000"),
        ("a = 1\n" * 5000, "over 2000 keys"),
        ('name = """open\n' + CLEAN, "line 1: .*quote that is never closed"),
        ('name = "' + '\\"' * 100_000, "line 1: .*quote that is never closed"),
    ],
    ids=lambda value: value[-20:],
)
def test_other_faults(text, cause):
    assert re.search(cause, message(text))


def test_all_faults_come_at_once():
    """Of syntax, of single values, and between values of a table that has another fault."""
    text = CLEAN
    for old, new in (("= 20", "= -20"), ("13.75", "11"), ("0.2032", "0,2"), ("turns", "turn")):
        text = edited(old, new, text)
    assert re.findall(r"line (\d+):", message(text)) == ["4", "5", "10", "15"]


FULL = (FIXTURES / "spec.toml").read_text() + DIMENSIONS
SEEDED = settings(
    derandomize=True, max_examples=250, deadline=None, suppress_health_check=list(HealthCheck)
)
PIECES = [*"[]{}=,\"'#\n.-“”\\e0 ", "nan", "1e999", "[[", "true", "1979-05-27", '"""', "x.y"]
VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=5),
    lambda inner: st.lists(inner, max_size=4) | st.dictionaries(st.text(max_size=3), inner),
    max_leaves=5,
)


def assert_read_or_refused(given_input):
    try:
        spec = parse_spec(given_input)
    except InputError:
        return
    assert parse_spec(spec_text(spec)) == spec
    spec.requirement(), spec.flange(), spec.walls(), spec.dimensions and spec.channel()


@SEEDED
@given(st.randoms(use_true_random=False))
def test_damaged_text_is_read_or_refused_but_never_crashes(random):
    text = FULL
    for _ in range(random.randint(1, 4)):
        at = random.randrange(len(text))
        text = text[:at] + random.choice(PIECES) + text[at + random.choice([0, 1, 5, 40]) :]
    assert_read_or_refused(text)


@SEEDED
@given(st.data())
def test_any_value_at_any_key_is_read_or_refused(data):
    mapping = tomllib.loads(FULL)
    place, key = mapping, data.draw(st.sampled_from(list(mapping)))
    while isinstance(place[key], dict | list) and data.draw(st.integers(0, 3)):
        place = place[key]
        key = data.draw(st.sampled_from(list(place) if type(place) is dict else range(len(place))))
    place[key] = data.draw(VALUES)
    assert_read_or_refused(mapping)
