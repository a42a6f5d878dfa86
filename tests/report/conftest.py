import json
import re
from dataclasses import replace
from functools import cache

import pytest

from meander_cad.export.report import write_report
from meander_cad.spec import parse_spec
from meander_cad.verdict.choices import Alternative, Choice
from meander_cad.verdict.result import Result

HOSTILE = '</title></script><img src=x onerror="document.title=1"> {{ 7*7 }} & Ω'
# Order 1, with no ports, requirement or material.
BARE = {
    "dimensions": {
        "width_mm": 19.05,
        "heights_mm": [6, 7, 6],
        "lengths_mm": [12, 1, 12],
        "flats_in_mm": [2, 2],
        "flats_out_mm": [2, 2],
        "turns": "+-",
    }
}
# Oblique bends, a step, and transformers that change width. It cannot reject 60 dB.
FULL = {
    "name": HOSTILE,
    "filter": {
        "kind": "lowpass",
        "passband_ghz": [11, 11.5],
        "return_loss_db": 3,
        "insertion_loss_db": 3,
        "stopbands": [{"band_ghz": [17, 18], "rejection_db": 60}],
    },
    "machining": {"material": "aluminium", "cutter_radius_mm": 0.5},
    "dimensions": {
        "width_mm": 18,
        "heights_mm": [6, 7, 5, 6],
        "lengths_mm": [14, 6, 6, 14],
        "flats_in_mm": [1, 1, 0],
        "flats_out_mm": [1, 1, 0],
        "turns": "++0",
        "angles_deg": [90, 45, 0],
    },
    "transformers": {
        "input": [{"width_mm": 19.05, "height_mm": 7, "length_mm": 9}],
        "output": [{"width_mm": 19.05, "height_mm": 7, "length_mm": 11}],
    },
}
TOLERANCED = {
    **BARE,
    "filter": {"kind": "lowpass", "passband_ghz": [11, 11.5], "return_loss_db": 6},
    "machining": {"tolerance_mm": 0.02},
}


class Report:
    def __init__(self, result, path):
        write_report(path, result)
        self.result, self.path = result, path
        page = path.read_text(encoding="utf-8")
        self.html = page[: page.index("<script")]
        self.data = json.loads(re.search('id="data">(.*?)</script>', page)[1])

    def trace(self, figure, name):
        return next(t for t in self.data["figures"][figure]["data"] if t.get("name") == name)


@pytest.fixture(scope="session")
def report(tmp_path_factory):
    """The page of the part with this name."""

    @cache
    def written(name):
        result = Result(parse_spec({"bare": BARE, "full": FULL, "toleranced": TOLERANCED}[name]))
        if name == "full":
            choices = (Choice(HOSTILE, HOSTILE, HOSTILE),)
            others = (
                Alternative(2, 22.0, 1.0, 52.0, 40.0, 0.1, 0.93, True),
                Alternative(3, 31.5, 2.0, 61.5, 47.5, 0.12, 0.99, False),
            )
            result = replace(result, choices=choices, alternatives=others, remedies=("raise it",))
        return Report(result, tmp_path_factory.mktemp(name) / "report.html")

    return written
