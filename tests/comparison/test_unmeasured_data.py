"""``compare`` passes only what was measured. The data is the design's own, spoilt in known ways."""

import re

import numpy as np
import pytest

import meander_cad
from meander_cad.checks.comparison import compare_folder
from meander_cad.export.plots.overlay import with_gaps
from meander_cad.files import read_measurement, write_touchstone
from tests.references import FAULTS

PASS, STOP = np.linspace(10.7, 11.7, 101), np.linspace(13.75, 14.5, 201)
BOTH = np.r_[PASS, STOP]


@pytest.fixture(scope="module")
def good():
    """The design's S at the frequencies ``BOTH``."""
    bands = ((PASS, 101), (STOP, 201))
    file = FAULTS / "measured_part.toml"
    return np.concatenate([meander_cad.simulate(file, (f[0], f[-1]), n).s for f, n in bands])


@pytest.fixture
def verdicts(part, tmp_path):
    """The verdicts on the return loss and the rejection, and the whole text."""

    def compare(*sweeps, turned=()):
        paths = [tmp_path / f"{i}.s2p" for i in range(len(sweeps) + len(turned))]
        for path, sweep in zip(paths, (*sweeps, *turned), strict=True):
            write_touchstone(path, *sweep)
        found = compare_folder(part, paths[: len(sweeps)], paths[len(sweeps) :])
        assert found.passes == all(row.verdict == "met" for row in found.limits)
        return *(row.verdict for row in found.limits), "\n".join([found.table(), *found.warnings])

    return compare


def noise(level_db, seed=0, count=len(BOTH)):  # noqa: B008
    parts = np.random.default_rng(seed).normal(size=(count, 2, 2, 2))
    return parts @ [1, 1j] * 10 ** (level_db / 20) / 2**0.5


@pytest.mark.parametrize(
    ("name", "code", "said"),
    [
        ("all_zero.s2p", 1, "Nothing was measured"),
        ("s11_only.s2p", 1, r"rejection \(S21 or S12\) is not proved"),
        ("one_path.s2p", 1, r"port 2's return loss \(S22\) is not proved"),
        ("reverse_leaky.s2p", 1, r"10\.00 dB \(-50\.00\).*MISSED"),
        ("wrong_band.s2p", 1, "no point in the band"),
        ("time_sweep.s2p", 2, "time sweep"),
        ("segments.s2p", 0, "shift: unknown"),
        ("wrapped_rows.s2p", 1, r"70\.00 dB \(\+10\.00\) at 14 GHz"),
        ("trace.csv", 1, r"S12 and S22 were not measured(.|\n)*25\.00 dB \(\+5\.00\)"),
        ("trace.txt", 1, "S11, S12 and S22 were not measured"),
    ],
)
def test_files_from_the_bench(run, part, tmp_path, name, code, said):
    ended, out, err = run("compare", part, FAULTS / name, "-o", tmp_path / "a.png")
    assert ended == code
    assert re.search(said, err + out)


@pytest.mark.parametrize(("command", "flag"), [("compare", "-o"), ("diagnose", "--picture")])
def test_the_picture_never_replaces_the_measurement(run, part, tmp_path, command, flag):
    data, file = (FAULTS / "segments.s2p").read_bytes(), tmp_path / "vna.s2p"
    file.write_bytes(data)
    assert (run(command, part, file, flag, file)[0], file.read_bytes()) == (2, data)


@pytest.mark.parametrize("filler", [0, 1e-5, 1e-6j, 1e-10, 1e-50, 1, np.nan, 9.91e37, "noise"])
@pytest.mark.parametrize(
    ("terms", "expected"),
    [
        ([(0, 1)], ("met", "met")),
        ([(1, 0)], ("met", "met")),
        ([(0, 0), (1, 0)], ("NOT PROVED", "met")),
        ([(0, 1), (1, 1)], ("NOT PROVED", "met")),
        ([(0, 1), (1, 0)], ("met", "NOT PROVED")),
    ],
)
def test_a_filler_proves_nothing_and_spoils_nothing(verdicts, good, filler, terms, expected):
    s = good.copy()
    for i, j in terms:
        s[:, i, j] = noise(-110)[:, i, j] if filler == "noise" else filler
    *found, text = verdicts((BOTH, s))
    assert tuple(found) == expected
    assert "not measured" in text


def test_a_filler_in_part_of_the_band_leaves_that_part_unproved(verdicts, good):
    s = good.copy()
    s[-40:, [0, 1], [1, 0]] = 1e-6
    assert "covers only 13.75 to 14.35" in verdicts((BOTH, s))[2]


@pytest.mark.parametrize("level", [1e-4, 3e-5j])
def test_a_shallow_filler_in_the_stop_band_alone_proves_nothing(verdicts, good, level):
    s = good.copy()
    s[101:, [0, 1], [1, 0]] = level
    assert verdicts((BOTH, s))[:2] == ("met", "NOT PROVED")
    assert verdicts((PASS, s[:101]), (STOP, s[101:]))[:2] == ("met", "NOT PROVED")


def test_a_trace_clipped_at_the_foot_of_the_screen_is_no_filler(verdicts, good):
    clipped = np.maximum(abs(good), 10 ** (-65 / 20))
    assert (clipped != abs(good)).sum() > 100
    assert verdicts((BOTH, clipped))[:2] == ("met", "met")


def test_two_loads_are_no_filter(verdicts):
    assert verdicts((BOTH, noise(-45) * np.eye(2) + noise(-90, 1)))[:2] == ("NOT PROVED",) * 2


def test_a_pad_in_the_line_does_not_count_as_rejection(verdicts, good):
    assert verdicts((BOTH, good * [[1, 0.1], [0.1, 1]]))[1] == "NOT PROVED"


def test_the_worse_direction_counts(verdicts, good):
    s = good.copy()
    s[200, 0, 1] = 0.01
    assert verdicts((BOTH, s))[1] == "MISSED"


def test_several_files_cover_the_bands_together(verdicts, good):
    passband, stopband = (PASS, good[:101]), (STOP, good[101:])
    assert verdicts(passband)[:2] == ("met", "NOT PROVED")
    assert verdicts(passband, stopband)[:2] == ("met", "met")
    assert verdicts(passband, stopband, (STOP, good[101:] + 0.01))[:2] == ("met", "MISSED")
    late = (np.r_[PASS, STOP[5:]], np.r_[good[:101], good[106:]])
    assert verdicts(late)[:2] == ("met", "NOT PROVED")


def test_a_one_path_analyser_proves_port_2_with_the_part_turned(verdicts, good):
    forward = (BOTH, good * [1, 0])
    assert verdicts(forward, forward)[0] == "NOT PROVED"
    assert verdicts(forward, turned=[forward])[:2] == ("met", "met")


@pytest.mark.parametrize("seed", range(5))
def test_a_stop_band_is_proved_only_down_to_the_noise_floor(verdicts, good, seed):
    *_, verdict, text = verdicts((BOTH, good + noise(-55, seed)))
    assert verdict == "NOT PROVED"
    assert 45 < float(re.search(r"noise floor, which peaks at (\S+) dB", text)[1]) < 50
    assert verdicts((BOTH, good + noise(-85, seed)))[1] == "met"
    assert verdicts((BOTH, good + noise(-55, seed) + 0.02))[1] == "MISSED"


def test_a_copy_of_s11_is_not_s22(verdicts, good):
    s = good + noise(-60)
    s[:, 1, 1] = s[:, 0, 0]
    assert "not a copy" in verdicts((BOTH, s))[2]


def test_the_plot_has_a_gap_where_nothing_was_swept():
    swept = read_measurement(FAULTS / "segments.s2p").frequencies_ghz
    drawn, _ = with_gaps(swept, swept)
    (gap,) = np.flatnonzero(np.isnan(drawn))
    assert (drawn[gap - 1], drawn[gap + 1]) == (11.7, 13.75)
