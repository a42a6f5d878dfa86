"""The long studies of given dimensions: yield and multipactor."""

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import fields
from typing import Any

from meander_cad.solver import errors, power, tolerance
from meander_cad.spec import Spec
from meander_cad.verdict import conditions, judging
from meander_cad.verdict.json_values import json_value
from meander_cad.verdict.span import check_frequencies

DEFAULT_SAMPLES = 1000
_MOST_SEED = 2**32 - 1


def study_yield(
    spec: Spec,
    tolerance_mm: float | None = None,
    samples: int = DEFAULT_SAMPLES,
    seed: int = 0,
    model: str | None = None,
    executor: Executor | None = None,
    progress: Callable[[str], None] = lambda message: None,
) -> tolerance.YieldStudy:
    """Monte Carlo on the spec's dimensions. The tolerance and model default to the spec's."""
    channel, mask = judging.solvable_channel(spec), conditions.requirement_in_use(spec)
    if mask is None:
        raise errors.InputError(
            "[filter] is missing, so there is nothing for a part to pass. Add the requirement."
        )
    tolerance_mm = spec.machining.tolerance_mm if tolerance_mm is None else tolerance_mm
    if tolerance_mm is None:
        raise errors.InputError(
            "No tolerance is given. Give tolerance_mm, or set machining.tolerance_mm in the spec."
        )
    model = model or spec.machining.error_model or "independent"
    if model not in ("independent", "mill"):
        raise errors.InputError(f"The error model is {model!r}, but must be independent or mill.")
    return tolerance.estimate_yield(
        channel,
        mask,
        tolerance_mm,
        samples=samples,
        seed=_checked(seed),
        model="mill" if model == "mill" else "independent",
        walls=conditions.walls_in_use(spec),
        executor=executor,
        progress=progress,
    )


def study_multipactor(
    spec: Spec,
    frequency_ghz: float | None = None,
    seed: int = 0,
    progress: Callable[[str], None] = lambda message: None,
) -> power.Multipactor:
    """Track electrons in the spec's channel; by default at the top of its pass-band."""
    channel, mask = judging.solvable_channel(spec), spec.requirement()
    if frequency_ghz is None:
        if mask is None:
            raise errors.InputError(
                "The spec has no pass-band. Give the frequency at which to track electrons."
            )
        frequency_ghz = mask.passband_ghz[1]
    check_frequencies(channel, frequency_ghz, frequency_ghz)
    emission = emission_for(spec)
    return power.track_multipactor(
        channel, frequency_ghz, emission, seed=_checked(seed), progress=progress
    )


def emission_for(spec: Spec) -> power.EmissionCurve:
    """The spec's own figures for secondary emission, or else its plating's or material's."""
    if own := spec.machining.secondary_emission:
        return power.EmissionCurve(**own.model_dump(exclude_none=True))
    metal = spec.surface()
    return power.emission_of((metal.surface or metal.name) if metal else None)


def yield_summary(study: tolerance.YieldStudy) -> dict[str, Any]:
    """The study without its curves, and with its share under the key ``yield``."""
    kept = (field.name for field in fields(study) if field.name not in ("share", "spread"))
    return {"yield": study.share} | {name: json_value(getattr(study, name)) for name in kept}


def _checked(seed: int) -> int:
    if not 0 <= seed <= _MOST_SEED:
        raise errors.InputError(f"seed is {seed}, but must be from 0 to {_MOST_SEED}.")
    return seed
