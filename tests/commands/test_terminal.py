"""What the commands show on a terminal, and what they write to a pipe."""

import json
import os
import re
import sys
import threading
from contextlib import contextmanager, suppress

import numpy as np
import pyte
import pytest

import meander_cad as mc
from meander_cad.checks.verify import FrequencyRow, SolverComparison
from meander_cad.checks.verify.modes import ModeRow
from meander_cad.cli import terminal
from tests.api.parts import saved_design, stepped_spec

pytestmark = pytest.mark.skipif(not hasattr(os, "openpty"), reason="needs a pseudo-terminal")

SUMMARY = {
    "meets_spec": False,
    "misses": ["Rejection is too low."],
    "length_mm": 30.123,
    "body_length_mm": 20.0,
    "block_size_mm": [30.123, 38.1, 38.1],
    "order": 7,
    "mass_g": 46.21,
    "insertion_loss_db": 0.081,
    "conductivity_s_per_m": 3.7e7,
    "yield": {"yield": 0.85, "tolerance_mm": 0.01},
    "margins": [
        {
            "quantity": "rejection",
            "band_ghz": [13.75, 14.5],
            "required_db": 60.0,
            "achieved_db": 58.5,
            "margin_db": -1.5,
            "modes": "all",
        }
    ],
    "temperature": {"range_c": [-40, 85], "margins": [{"margin_db": -2.0}]},
    "power_margin": {"power_w": 100, "environment": "air", "margin_db": 9.0, "required_db": 6},
    "ports": [
        {"evanescent_db": -31.2, "plain_guide_mm": 4},
        {"evanescent_db": -61, "plain_guide_mm": 0},
    ],
    "choices": [{"key": "order", "value": "7", "why": "See [prototype] and [/x] :smile:."}],
    "neighbouring_orders": [
        {
            "order": 7,
            "length_mm": 30.12,
            "mass_g": 46.2,
            "insertion_loss_db": 0.081,
            "expected_yield": 0.85,
            "margin_db": 1.0,
            "chosen": True,
        }
    ],
}
PLAIN_SUMMARY = """\
30.12 mm flange to flange, 46.2 g, loss 0.08 dB, yield 85% at ±10 µm: DOES NOT MEET its spec.
Order 7, body 20.00 mm, block 30.1 x 38.1 x 38.1 mm.
  rejection      13.75 to 14.5 GHz       58.50 dB, limit 60, margin -1.50, in all modes
From -40 to 85 °C the least margin is -2.00 dB.
At 100 W in air the estimated margin is 9.0 dB, limit 6.
Port 1: the evanescent field at the face is -31 dB; leave 4 mm of plain guide before a bend.
Port 2: the evanescent field at the face is -61 dB; a bend may follow.
Chosen:
  order = 7. See [prototype] and [/x] :smile:.
Finished parts that meet the mask; the others' yields are forecasts:
  order  7    30.12 mm    46.2 g   0.08 dB loss   85% yield   +1.0 dB margin  (chosen)
"""


class Window:
    """What was sent to a terminal, and what an emulator shows of it."""

    def __init__(self, columns):
        self.sent, self.screen = b"", pyte.Screen(columns, 80)

    @property
    def text(self):
        return "\n".join(line.rstrip() for line in self.screen.display).strip()

    def colour_of(self, words):
        row, line = next((n, line) for n, line in enumerate(self.screen.display) if words in line)
        return self.screen.buffer[row][line.index(words)].fg


@pytest.fixture
def window(monkeypatch):
    """Connect the named streams to a new pseudo-terminal."""
    monkeypatch.setenv("TERM", "xterm")
    for name in ("NO_COLOR", "FORCE_COLOR", "TTY_COMPATIBLE", "TTY_INTERACTIVE"):
        monkeypatch.delenv(name, raising=False)

    @contextmanager
    def connected(*streams, columns=200, encoding="utf-8"):
        shown, (master, slave) = Window(columns), os.openpty()

        def read():
            with suppress(OSError):  # Linux raises this where others give an end of file.
                while chunk := os.read(master, 4096):
                    shown.sent += chunk

        reader = threading.Thread(target=read)
        reader.start()
        try:
            with os.fdopen(slave, "w", encoding=encoding) as file, monkeypatch.context() as patch:
                patch.setenv("COLUMNS", str(columns))
                for name in streams or ("stdout", "stderr"):
                    patch.setattr(sys, name, file)
                yield shown
        finally:
            reader.join()
            os.close(master)
        pyte.ByteStream(shown.screen).feed(shown.sent)

    return connected


@pytest.fixture
def missing(tmp_path):
    """A dimension file that misses its mask."""
    (tmp_path / "part.toml").write_text(stepped_spec(20).toml(), encoding="utf-8")
    return tmp_path / "part.toml"


def test_a_pipe_gets_the_released_lines_even_if_colour_is_forced(capsys, monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1")
    terminal.presenter().say_summary(SUMMARY)
    terminal.warn(["Thin."])
    terminal.say_misses(["Too low."], ["relax it"])
    assert capsys.readouterr() == (
        PLAIN_SUMMARY,
        "Warning: Thin.\nThe spec is NOT met.\n  Too low.\n"
        "To meet it, do one or more of these:\n  - relax it\n",
    )


def test_a_port_that_carries_a_higher_mode_is_not_said_to_take_a_bend(capsys):
    ports = [{"evanescent_db": -12, "plain_guide_mm": None}]
    terminal.presenter().say_summary(SUMMARY | {"ports": ports})
    assert "-12 dB; a higher mode propagates there" in capsys.readouterr().out


def test_a_dumb_terminal_gets_the_plain_lines(window, monkeypatch):
    monkeypatch.setenv("TERM", "dumb")
    with window() as shown:
        terminal.presenter().say_summary(SUMMARY)
    assert shown.sent.decode().replace("\r\n", "\n") == PLAIN_SUMMARY


def test_a_terminal_gets_tables_with_every_figure_and_no_markup(window):
    with window() as shown:
        terminal.presenter().say_summary(SUMMARY)
    figures = r"[-+]?\d+(?:\.\d+)?"
    assert sorted(re.findall(figures, shown.text)) == sorted(re.findall(figures, PLAIN_SUMMARY))
    assert re.search(r"Limit +Band +Required +Worst +Margin\n─+\nrejection, all modes", shown.text)
    assert SUMMARY["choices"][0]["why"] in shown.text
    assert shown.colour_of("DOES NOT MEET") == shown.colour_of("-1.50") == "red"


def test_no_color_and_a_narrow_window_lose_no_figure(window, monkeypatch):
    monkeypatch.setenv("NO_COLOR", "1")
    with window(columns=40) as shown:
        terminal.presenter().say_summary(SUMMARY)
    assert (shown.colour_of("-1.50"), "58.50" in shown.text, "…" in shown.text) == (
        "default",
        True,
        False,
    )


def test_lines_break_between_words_and_never_in_a_path(window):
    path = "/long" * 12
    with window(columns=40) as shown:
        terminal.warn(["The thinnest wall is thinner than milling allows.", f"See {path}."])
    assert shown.text.splitlines()[1] == "than milling allows."
    assert path in shown.sent.decode()


def test_build_shows_live_progress_and_keeps_a_path_as_text(run, window, missing, tmp_path):
    folder = tmp_path / "[bold red]a:smile:[" / "bold]"
    with window() as shown:
        code, *_ = run("build", missing, "-o", folder, "--files", "touchstone")
    assert (code, f"Files are in {folder}." in shown.text) == (1, True)
    assert len(re.findall(r"^\[ *[\d.]+ s\] (Judging the|Writing response)", shown.text, re.M)) == 2
    spinner = "[\u2800-\u28ff]"
    assert re.search(spinner, shown.sent.decode()) and not re.search(spinner, shown.text)
    assert (shown.colour_of("The spec is NOT met."), shown.screen.cursor.hidden) == ("red", False)


def test_each_stream_is_laid_out_for_where_it_leads(run, window, missing):
    command = "yield", missing, "--tolerance-mm", 0.02, "--samples", 8
    _, piped, progress = run(*command)
    assert "        8 fail return loss, 11 to 12 GHz\n" in piped
    assert re.fullmatch(r"\[ *[\d.]+ s\] Solving the first 8 parts\n", progress)
    with window("stderr") as shown:
        assert run(*command)[1:] == (piped, "")
    assert "Solving the first 8 parts" in shown.text
    with window("stdout") as shown:
        assert "\x1b" not in run(*command)[2]
    assert re.search(r"return loss +11 to 12 GHz +8$", shown.text, re.M)
    with window("stdout") as shown:
        run(*command, "--json")
    assert json.loads(shown.sent)["samples"] == 8


def test_an_error_is_text_too(run, window, tmp_path):
    with window() as shown:
        code, *_ = run("check", tmp_path / "[red]x\x1b[2J.toml")
    assert (code, shown.colour_of("Error:")) == (2, "red")
    assert "[red]x\\x1b[2J.toml" in shown.text


def test_a_count_is_one_step_and_an_interruption_gives_the_cursor_back(window):
    with window(encoding="ascii") as shown, suppress(KeyboardInterrupt), terminal.working() as tell:
        for done in (4, 8, 12):
            tell(f"Solving [b]: {done} of 12")
        tell("Kept notes.txt: it is yours")
        raise KeyboardInterrupt
    steps = [line.partition("] ")[2] for line in shown.text.splitlines()]
    assert steps == ["Solving [b]", "Kept notes.txt: it is yours"]
    assert not shown.screen.cursor.hidden


def test_a_comparison_has_its_verdicts_in_colour(run, window, tmp_path):
    design = saved_design()
    design.write(tmp_path / "part", ["touchstone"])
    design.network((10, 12), 101).write_touchstone(tmp_path / "[i]vna.s2p")
    with window() as shown:
        code, *_ = run("compare", tmp_path / "part", tmp_path / "[i]vna.s2p")
    assert (code, shown.colour_of("met "), shown.colour_of("NOT PROVED")) == (1, "green", "brown")
    assert "cannot prove" in shown.text and "compare_[i]vna.png" in shown.text


def test_a_verification_has_the_same_figures_on_both_routes(window):
    s = np.array([[0.1, 0.9], [0.9, 0.1]], complex)
    rows = (
        FrequencyRow(11.0, "centre", s, s, np.zeros((2, 2))),
        FrequencyRow(12.0, "", s, s / 2, np.zeros((2, 2))),
    )
    sizes = np.full((1, 1, 1), 0.01)
    mode = ModeRow(20.0, "top", (["TE20"], ["TE01"]), sizes, sizes[0], 0 * sizes[0])
    found = SolverComparison(rows, (), 4, 999, (0.0, 2.0), (mode,))
    lines = found.table().splitlines()
    assert (
        lines[2]
        == "  11.000  -20.000  -20.000   -0.915   -0.915  0.0000 +0.00  0.0000  ok       centre"
    )
    assert "  20.000   -40.00   -40.00  TE20 to TE01      1    0.00  ok       top" in lines
    with window() as shown:
        terminal.presenter().say_verification(found)
    tabled = [line.split() for line in shown.text.splitlines()]
    body = [line.split() for line in lines if "ours" not in line and line[:10].strip()]
    assert len(body) == 8 and all(line in tabled for line in body)
    assert shown.colour_of("DIFFERS") == "red"


@pytest.mark.slow
def test_a_diagnosis_has_the_same_words_on_both_routes(run, window, tmp_path):
    design = saved_design()
    design.write(tmp_path / "part", [])
    wide = design.spec.replace(dimensions=design.spec.dimensions.replace(width_mm=19.1))
    mc.simulate(wide, (10, 14), 81).write_touchstone(tmp_path / "vna.s2p")
    command = "diagnose", tmp_path / "part", tmp_path / "vna.s2p"
    piped = run(*command)[1]
    with window("stdout") as shown:
        run(*command)
    assert shown.text.replace("─", "").split() == piped.split()
    assert shown.colour_of("DIFFERS") == "red"
