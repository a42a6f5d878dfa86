"""Design seeded random specs of every kind, check each part, and print the counts.

python -m benchmarks.random_specs [--keep FILE] [SEED ...]

The seeds are 0 to 199 unless some are named. Each runs on one core.
Outcomes are added to FILE as they come, and a seed that is already there is not run again.
It exits 1 if a solid is invalid, NGSolve contradicts a verdict, or anything crashes.
"""

import argparse
import json
import os
import sys
from concurrent.futures import ProcessPoolExecutor, as_completed
from dataclasses import asdict
from multiprocessing import get_context
from pathlib import Path
from statistics import median

os.environ.update(OPENBLAS_NUM_THREADS="1", NGS_NUM_THREADS="1")

from .checking import Outcome, check
from .specs import KINDS, kind_of


def run(seeds: list[int], kept: Path | None) -> list[Outcome]:
    lines = kept.read_text(encoding="utf-8").splitlines() if kept and kept.exists() else []
    done = {outcome.seed: outcome for outcome in (Outcome(**json.loads(line)) for line in lines)}
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as executor:
        for future in as_completed(executor.submit(check, s) for s in seeds if s not in done):
            outcome = future.result()
            done[outcome.seed] = outcome
            print(outcome.seed, kind_of(outcome.seed), outcome.verdict, outcome.said, flush=True)
            if kept:
                with kept.open("a", encoding="utf-8") as file:
                    print(json.dumps(asdict(outcome)), file=file)
    return [done[seed] for seed in seeds]


def print_counts(outcomes: list[Outcome]) -> None:
    print("| kind | specs | met | confirmed by NGSolve | missed | refused | valid solids |")
    for kind in (*dict.fromkeys(KINDS), "all"):
        own = [outcome for outcome in outcomes if kind in (kind_of(outcome.seed), "all")]
        verdicts = [outcome.verdict for outcome in own]
        confirmed = sum(outcome.verdict == "met" and not outcome.faults for outcome in own)
        counts = verdicts.count("met"), confirmed, *map(verdicts.count, ("missed", "refused"))
        valid = sum(outcome.valid_solids for outcome in own)
        print("|", " | ".join(map(str, (kind, len(own), *counts, valid))), "|")
    if solved := [outcome for outcome in outcomes if outcome.margin_db is not None]:
        differences = [outcome.difference or 0.0 for outcome in solved]
        print(f"Difference in complex S: median {median(differences):.4f}, {max(differences):.4f}")
        print(f"NGSolve's least margin: {min(o.margin_db or 0.0 for o in solved):.3f} dB")
        print(f"Solved in 3-D: {sum(outcome.in_3d for outcome in solved)}")
        print(f"Orders: {min(o.order for o in solved)} to {max(o.order for o in solved)}")
        print(f"Median time to design: {median(o.seconds['design'] for o in solved):.1f} s")
    for outcome in outcomes:
        for fault in outcome.faults:
            print(f"Seed {outcome.seed}: {fault}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--keep", type=Path, metavar="FILE")
    parser.add_argument("seeds", nargs="*", type=int, default=list(range(200)))
    options = parser.parse_args()
    found = run(options.seeds, options.keep)
    print_counts(found)
    sys.exit(any(outcome.faults for outcome in found))
