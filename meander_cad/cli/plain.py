"""Results as plain lines, for a pipe or a file. Scripts read these, so they do not change."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from meander_cad.checks.comparison import MaskComparison
    from meander_cad.checks.diagnosis import Findings, SecondCut
    from meander_cad.checks.verify import SolverComparison
    from meander_cad.solver import tolerance

Summary = dict[str, Any]
MOST_INFLUENCES = 10


class PlainResults:
    """Each ``say`` method prints one command's result. A subclass may lay out its parts anew."""

    def say_summary(self, summary: Summary) -> None:
        """The whole part first, then its margins, its ports, and what was chosen."""
        from meander_cad.verdict.summary import headline

        verdict = "meets its spec" if summary["meets_spec"] else "DOES NOT MEET its spec"
        if summary["margins"] or summary["misses"]:
            self.verdict(f"{headline(summary)}: {verdict}.", summary["meets_spec"])
        else:
            self.line(f"{headline(summary)}.")
        size = " x ".join(f"{side:.1f}" for side in summary["block_size_mm"])
        self.line(
            f"Order {summary['order']}, body {summary['body_length_mm']:.2f} mm, block {size} mm."
        )
        if summary["margins"]:
            self.margins(summary["margins"])
        if heat := summary["temperature"]:
            least = min(m["margin_db"] for m in heat["margins"])
            self.line(
                "From {:g} to {:g} °C".format(*heat["range_c"])
                + f" the least margin is {least:+.2f} dB."
            )
        if rated := summary["power_margin"]:
            self.line(
                f"At {rated['power_w']:g} W in {rated['environment']} the estimated margin is "
                f"{rated['margin_db']:.1f} dB, limit {rated['required_db']:g}."
            )
        for number, port in enumerate(summary["ports"], 1):
            self.line(
                f"Port {number}: the evanescent field at the face is "
                f"{port['evanescent_db']:.0f} dB; {_bend_advice(port['plain_guide_mm'])}."
            )
        if summary["choices"]:
            self.choices(summary["choices"])
        if summary["neighbouring_orders"]:
            self.line("Finished parts that meet the mask; the others' yields are forecasts:")
            self.alternatives(summary["neighbouring_orders"])

    def say_yield(self, study: "tolerance.YieldStudy") -> None:
        low, high = study.interval
        self.line(
            f"Yield {study.share:.1%} (95% interval {low:.1%} to {high:.1%}): {study.passed} of "
            f"{study.samples} parts pass at ±{study.tolerance_mm:g} mm, {study.model} errors."
        )
        self.failures(study)
        self.line("What matters most, by its share of the variance of the margin:")
        self.influences(study)

    def say_comparison(self, found: "MaskComparison") -> None:
        print(found.table())

    def say_verification(self, found: "SolverComparison") -> None:
        print(found.table())

    def say_diagnosis(self, findings: "Findings", cut: "SecondCut | None") -> None:
        from meander_cad.checks.diagnosis import findings_text

        print(findings_text(findings, cut))

    def line(self, text: str) -> None:
        print(text)

    def verdict(self, text: str, is_good: bool) -> None:
        print(text)

    def margins(self, margins: list[Summary]) -> None:
        for m in margins:
            print(
                f"  {words(m['quantity']):<15}{band(m['band_ghz']):<22}{m['achieved_db']:7.2f} dB, "
                f"limit {m['required_db']:g}, margin {m['margin_db']:+.2f}"
                + (", in all modes" if m["modes"] == "all" else "")
            )

    def choices(self, choices: list[Summary]) -> None:
        print("Chosen:")
        for choice in choices:
            print(f"  {choice['key']} = {choice['value']}. {choice['why']}")

    def alternatives(self, rows: list[Summary]) -> None:
        for row in rows:
            mass = "" if row["mass_g"] is None else f"{row['mass_g']:8.1f} g"
            print(
                f"  order {row['order']:2d}{row['length_mm']:9.2f} mm{mass}"
                f"{row['insertion_loss_db']:7.2f} dB loss{row['expected_yield']:6.0%} yield"
                f"{row['margin_db']:+7.1f} dB margin{'  (chosen)' if row['chosen'] else ''}"
            )

    def failures(self, study: "tolerance.YieldStudy") -> None:
        for failed in study.failures:
            limit = failed.limit
            print(f"  {failed.count:7d} fail {words(limit.quantity)}, {band(limit.band_ghz)}")

    def influences(self, study: "tolerance.YieldStudy") -> None:
        for influence in study.ranking[:MOST_INFLUENCES]:
            print(f"  {influence.share:7.1%} {influence.name}")


def _bend_advice(plain_guide_mm: float | None) -> str:
    if plain_guide_mm is None:
        return "a higher mode propagates there, so no length of plain guide removes it"
    if plain_guide_mm:
        return f"leave {plain_guide_mm:g} mm of plain guide before a bend"
    return "a bend may follow"


def words(quantity: str) -> str:
    return quantity.replace("_", " ")


def band(edges_ghz: tuple[float, float]) -> str:
    return "{:g} to {:g} GHz".format(*edges_ghz)
