"""One piece of work for the macro, passed through a folder.

The macro writes request.json, with a ``file`` or the text of a ``spec``, and the ``changes`` to
its properties. We answer with a STEP file for each solid and then answer.json.
"""

import json
from collections.abc import Callable
from concurrent.futures import Executor
from pathlib import Path
from typing import Any

from meander_cad.designing.pipeline import built_result, design_result
from meander_cad.files.text import read_text
from meander_cad.solver import geometry
from meander_cad.spec import Spec, limits, parse_spec, spec_text
from meander_cad.verdict import judging
from meander_cad.verdict.result import Result

from .properties import edited_spec, property_values


def read_request(folder: Path) -> tuple[Spec, str]:
    """The spec to work on, and its text for the document: the user's own until it is edited."""
    request = json.loads((folder / "request.json").read_text(encoding="utf-8"))
    file, changes = request.get("file"), request.get("changes")
    text = read_text(file, limits.MAX_FILE_BYTES) if file else request.get("spec", "")
    if not changes:
        return parse_spec(text, file or "Spec"), text
    spec = edited_spec(parse_spec(text, file or "Spec") if text.strip() else None, changes)
    return spec, spec_text(spec)


def answer_request(
    folder: Path, spec: Spec, text: str, executor: Executor | None, progress: Callable[[str], None]
) -> None:
    """Write the solids and answer.json for a request.

    Given dimensions are built as they are; a requirement alone is designed.
    """
    if spec.dimensions:
        progress("Checking the given dimensions")
        result = built_result(spec)
    else:
        result = design_result(spec, True, executor, progress)
    answer = {"spec": text, "values": property_values(result.spec), **_verdict_values(result)}
    progress("Building the solids")
    from meander_cad.export.workshop.step import write_step

    for name in ("half_top", "half_bottom", "air"):
        write_step(folder / f"{name}.step", getattr(result.solids, name), name)
    (folder / "answer.json").write_text(json.dumps(answer), encoding="utf-8")


def _verdict_values(result: Result) -> dict[str, Any]:
    return {
        "name": result.spec.name,
        "design": spec_text(result.spec),
        "order": result.channel.dimensions.order,
        "body_length_mm": geometry.body_length_mm(result.channel),
        "margins": [
            "{}, {:g} to {:g} GHz: {:.2f} dB, margin {:+.2f}".format(
                judging.limit_name(m.limit), *m.limit.band_ghz, m.achieved_db, m.margin_db
            )
            for m in result.margins
        ],
        "misses": result.misses,
        "remedies": result.remedies,
        "warnings": result.warnings,
    }
