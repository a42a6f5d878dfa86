"""A design's typed results, its plots and its view in a notebook."""

import base64
import io
import pickle
import tomllib
from dataclasses import asdict
from html.parser import HTMLParser

import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.image import imread

import meander_cad as mc
from tests.api.parts import SAVED, stepped_spec
from tests.references import REFERENCE, ROOT

WIDTHS = ROOT / "tests" / "data" / "format_2" / "widths.toml"


class Fragment(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.text = {}, ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags[tag] = dict(attributes)

    def handle_data(self, data):
        self.text += data


def test_the_typed_results_are_those_of_the_summary(design):
    summary = design.summary()
    assert [asdict(m) | {"band_ghz": list(m.band_ghz)} for m in design.margins] == summary[
        "margins"
    ]
    for name in ("length_mm", "body_length_mm", "mass_g", "insertion_loss_db"):
        assert getattr(design, name) == pytest.approx(summary[name], abs=1e-6)
    assert design.size_mm == pytest.approx(summary["block_size_mm"])
    assert list(design.warnings) == summary["warnings"] != []
    study, plain = design.expected_yield, summary["yield"]
    assert (study.share, list(study.interval)) == (plain["yield"], plain["interval"])
    for name in ("passed", "samples", "tolerance_mm", "model", "seed"):
        assert getattr(study, name) == plain[name]
    assert list(study.failures) == [each["count"] for each in plain["failures"]]
    assert list(study.influences.items()) == [(r["name"], r["share"]) for r in plain["ranking"]]


def test_both_yield_methods_run_the_study_that_is_asked_for():
    part, said = mc.load(stepped_spec(4.5)), []
    study = part.study_yield(0.3, 12, seed=5, model="mill", progress=said.append)
    assert (study.tolerance_mm, study.samples, study.seed, study.model) == (0.3, 12, 5, "mill")
    assert study.share == part.estimate_yield(0.3, 12, seed=5, model="mill")["yield"]
    assert said[0] == "Solving the first 12 parts"


def test_an_error_names_the_argument_of_the_call():
    part, bare = mc.load(stepped_spec()), mc.load(stepped_spec().replace(filter=None))
    with pytest.raises(mc.InputError, match="Give tolerance_mm"):
        part.study_yield()
    with pytest.raises(mc.InputError, match="Give the frequency at"):
        bare.track_multipactor()
    with pytest.raises(mc.InputError, match=r"^uncertainty is -46"):
        mc.diagnose(part, "vna.s2p", uncertainty=-46)


def test_one_kind_of_file_needs_no_list(design, tmp_path):
    design.write(tmp_path, "touchstone")
    assert {file.name for file in tmp_path.glob("[!.]*")} == {
        "design.toml",
        "response.s2p",
        "summary.json",
    }


def test_a_miss_is_typed_and_what_does_not_apply_is_none():
    missed = mc.load(stepped_spec(20))
    assert (missed.meets_spec, missed.margins[0].margin_db < -10) == (False, True)
    assert missed.misses[0].startswith("Return loss is")
    bare = mc.load(stepped_spec().replace(filter=None))
    assert (bare.mass_g, bare.insertion_loss_db, bare.expected_yield) == (None, None, None)
    assert (bare.margins, bare.length_mm) == ((), 28)


def test_a_zero_that_is_nowhere_near_is_a_miss():
    """This pair of bends has its zero at 14 GHz, as in the paper's Table I."""
    given = tomllib.loads((REFERENCE / "table1_zero_14ghz.toml").read_text("utf-8"))
    found, absent = (mc.load(given | {"guide": {"zeros_ghz": [ghz]}}) for ghz in (14, 11))
    assert not any("zeros_ghz" in miss for miss in found.misses)
    assert absent.misses[0].startswith("zeros_ghz asks for 11 GHz, but no zero lies within")


def test_the_arrays_are_the_files_lists_with_a_width_for_each_section(design):
    given = tomllib.loads(WIDTHS.read_text("utf-8"))
    given["dimensions"]["flats_in_mm"][1] += 0.1  # In the file, the two lists of flats are equal.
    sizes = mc.load(given).dimensions
    for key in ("widths_mm", "heights_mm", "lengths_mm", "flats_in_mm", "flats_out_mm"):
        assert getattr(sizes, key).tolist() == given["dimensions"][key]
    assert (sizes.angles_deg.tolist(), sizes.cutter_radius_mm) == ([0, 90, -90, 0], 1.5)
    assert sizes.transformer_in_mm.tolist() == [[19.05, 9.525, 10]]
    assert design.dimensions.widths_mm.tolist() == [19.05] * 9
    assert design.dimensions.transformer_out_mm.shape == (0, 3)
    with pytest.raises(ValueError, match="read-only"):
        sizes.heights_mm[1] = 4


def test_a_lossless_network_conserves_power_and_one_of_brass_does_not():
    part = mc.load(stepped_spec(machining={"material": "brass"}))
    brass, ideal = (part.network((11, 11), 1, lossless=flag).s[0, :, 0] for flag in (False, True))
    assert np.linalg.norm(ideal) == pytest.approx(1, abs=1e-9)
    assert np.linalg.norm(brass) < 1 - 1e-4


def test_a_spec_object_simulates_as_its_file_does():
    ours, theirs = (mc.simulate(given, (11, 12), 3) for given in (mc.read_spec(SAVED), SAVED))
    assert np.array_equal(ours.s, theirs.s)


def test_a_judged_design_can_be_pickled(design):
    assert design.meets_spec
    assert pickle.loads(pickle.dumps(design)).margins == design.margins


def test_plots_draw_on_the_given_axis_and_open_no_figure(design, pyplot):
    bare, housed, curves = Figure().subplots(3)
    assert design.plot_outline(bare, housing=False) is bare
    assert bare.dataLim.width == pytest.approx(design.length_mm)
    assert design.plot_outline(housed).dataLim.height == pytest.approx(design.size_mm[1], abs=0.01)

    other = mc.load(stepped_spec())
    design.plot_response(curves)
    assert other.plot_response(curves, band_ghz=(11, 12), points=5, label="$\\no$") is curves
    first, _, second, _ = curves.lines
    assert second.get_ydata() == pytest.approx(other.network((11, 12), 5).s_db[:, 1, 0])
    assert first.get_linestyle() != second.get_linestyle()
    curves.figure.savefig(io.BytesIO())  # This would raise if the label were read as a formula.
    assert pyplot.get_fignums() == []
    assert other.plot_outline().figure is pyplot.gcf()


@pytest.mark.parametrize(
    ("return_loss_db", "verdict"),
    [
        (20, "DOES NOT MEET its spec"),
        pytest.param(3, "meets its spec", marks=pytest.mark.slow),
        pytest.param(None, "no mask", marks=pytest.mark.slow),
    ],
)
def test_a_notebook_shows_the_verdict_and_a_picture_and_keeps_a_name_as_text(
    return_loss_db, verdict
):
    name = "<b>R&D</b> $\\no$ {{ 7*7 }}"
    spec = stepped_spec(return_loss_db or 3, name=name)
    part = mc.load(spec if return_loss_db else spec.replace(filter=None))
    shown = Fragment(part._repr_html_())
    assert (name in shown.text, "b" in shown.tags, verdict in shown.text) == (True, False, True)
    assert all(sentence in shown.text for sentence in (*part.misses, *part.warnings))
    assert all(f"{margin.margin_db:+.2f}" in shown.text for margin in part.margins)
    picture = imread(io.BytesIO(base64.b64decode(shown.tags["img"]["src"].split(",")[1])))
    assert all(half[..., :3].std() > 0.05 for half in np.array_split(picture, 2, axis=1))
