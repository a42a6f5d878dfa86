"""Design the gallery's filters, and write its page and pictures.

    taskset -c 0 python docs/gallery.py [PART_OF_A_NAME ...]

With names, only those filters are designed again. The others keep their figures.
"""

import json
import sys
import time
from pathlib import Path
from typing import Any, NamedTuple

from matplotlib.figure import Figure

import meander_cad
from meander_cad.cli.terminal import workers

DOCS = Path(__file__).parent
FIGURES = DOCS / "gallery" / "figures.json"
INTRODUCTION = """# Gallery

<!-- Written by `python docs/gallery.py`. Edit that script, and not this page. -->

Each filter is what `design` makes of a spec in `examples/`, with nothing adjusted afterwards.
All are simulated: none of these parts has been made. "The paper" is Teberio et al., "Rectangular
Waveguide Filters with Meandered Topology". Each spec names its source, and says which of its
figures are assumed.

Length is from flange to flange, and the body is the filter without its leads and transformers.
Mass is of both halves, and loss is the greatest in the pass-band. A low yield is a miss only if the
spec gives a `target_yield`. Times are for one core of [this machine](performance.md).

The pictures show the split plane. The channel is blue, and darker where the guide is wider. The
halves touch where the metal is yellow.
"""


class Entry(NamedTuple):
    spec: str
    title: str
    source: str

    @property
    def name(self) -> str:
        return Path(self.spec).name


ENTRIES = (
    Entry("ku_band", "Ku-band low-pass", "The paper's filter has order 11 and a body of 29.3 mm."),
    Entry(
        "ku_band_paper",
        "Ku-band low-pass, with the paper's choices",
        "The spec fixes the paper's order, prototype, turns and zeros. "
        "[Validation](validation.md#against-the-paper) simulates the paper's own dimensions.",
    ),
    Entry(
        "q_band",
        "Q-band band-pass",
        "The paper's filter has order 13 and a body of 37.6 mm, without its transformers.",
    ),
    Entry(
        "q_band_paper",
        "Q-band band-pass, with the paper's choices",
        "The spec fixes the paper's order, prototype, turns, width and flats.",
    ),
    Entry(
        "q_band_yield",
        "Q-band band-pass for ±20 µm",
        "Compare [the yield of the paper's filter](yield.md#figures) at this tolerance.",
    ),
    Entry(
        "ku_harmonic",
        "Ku-band harmonic filter, all modes",
        "The paper proposes varying the width, and gives no such filter.",
    ),
    Entry("ku_receive_reject", "Ku-band receive-reject high-pass", ""),
    Entry(
        "published/c_transmit_reject",
        "C-band transmit-reject filter",
        "The mask is from rfwireless-world.com.",
    ),
    Entry(
        "published/x_transmit_reject",
        "X-band transmit-reject filter",
        "The mask is Celebi's (METU, handle 11511/27045), who met it with a tuned iris filter of "
        "order 13 to 15.",
    ),
    Entry(
        "published/ku_transmit_reject",
        "Ku-band transmit-reject filter",
        "Kim and Choi (2013) measured this mask on a corrugated filter.",
    ),
    Entry(
        "published/alma_highpass",
        "ALMA's Q-band high-pass",
        "Lin et al. (APCCAS 2008) report about 0.4 dB of loss.",
    ),
    Entry(
        "published/q_no_lowpass",
        "Q-band band-pass without its low-pass response",
        "The filter of Sami et al. (2021) has order 9 and a yield of 84% at ±20 µm. Our mask is "
        "assumed, so the two cannot be compared directly.",
    ),
    Entry(
        "published/c_5g_reject",
        "C-band filter against 5G",
        "The C-Band Alliance asks for 70 dB at 20 MHz from the pass-band.",
    ),
)


def draw(design: meander_cad.Design, path: Path) -> None:
    figure = Figure(figsize=(10, 3.4), layout="constrained")
    outline, response = figure.subplots(1, 2, width_ratios=[1, 1.3])
    design.plot_outline(outline)
    design.plot_response(response)
    figure.savefig(path, dpi=90)


def figures_of(design: meander_cad.Design, seconds: float) -> dict[str, Any]:
    summary = design.summary()
    kept = "order", "length_mm", "body_length_mm", "mass_g", "insertion_loss_db", "misses"
    return {key: summary[key] for key in kept} | {
        "yield": summary["yield"]["yield"],
        "tolerance_mm": summary["yield"]["tolerance_mm"],
        "cautions": [text for text in summary["warnings"] if "suits the requirement" in text],
        "seconds": round(seconds),
    }


def page(figures: dict[str, dict[str, Any]]) -> str:
    rows = [
        "| filter | order | length, mm | body, mm | mass, g | loss, dB | yield | spec | time, s |",
        "| --- " * 9 + "|",
    ]
    sections = []
    for entry in (each for each in ENTRIES if each.name in figures):
        f = figures[entry.name]
        rows.append(
            f"| {entry.title} | {f['order']} | {f['length_mm']:.1f} | {f['body_length_mm']:.1f} | "
            f"{f['mass_g']:.0f} | {f['insertion_loss_db']:.2f} | {f['yield']:.0%} at "
            f"±{1000 * f['tolerance_mm']:.3g} µm | {'missed' if f['misses'] else 'met'} | "
            f"{f['seconds']} |"
        )
        said = " ".join(filter(None, [entry.source, *f["misses"], *f["cautions"]]))
        sections.append(
            f"## {entry.title}\n\n![The channel and its response](gallery/{entry.name}.png)\n\n"
            + f"[The spec](../examples/{entry.spec}.toml). {said}".strip()
        )
    return "\n".join([INTRODUCTION, *rows, "", "\n\n".join(sections), ""])


def main(names: list[str]) -> None:
    figures = json.loads(FIGURES.read_text(encoding="utf-8")) if FIGURES.exists() else {}
    with workers() as executor:
        for entry in ENTRIES:
            if names and not any(part in entry.name for part in names):
                continue
            started = time.perf_counter()
            spec = DOCS.parent / "examples" / f"{entry.spec}.toml"
            design = meander_cad.design(spec, executor=executor)
            figures[entry.name] = figures_of(design, time.perf_counter() - started)
            print(entry.name, figures[entry.name], flush=True)
            draw(design, DOCS / "gallery" / f"{entry.name}.png")
            FIGURES.write_text(json.dumps(figures, indent=1) + "\n", encoding="utf-8")
            (DOCS / "gallery.md").write_text(page(figures), encoding="utf-8")


if __name__ == "__main__":
    main(sys.argv[1:])
