"""A channel as a chain of elements, from flange to flange, and its dimensions as one vector."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import groupby

import numpy as np

from ..arrays import Indices, Real
from .dimensions import Dimensions
from .elements import Bend, Joint, Section, Step, joint


class Parameters:
    """Where each element's dimensions lie in ``Channel.vector``.

    ``widths``, ``heights`` and ``lengths`` have an entry for each section. ``flats_in`` and
    ``flats_out`` have one for each bend, and ``bends`` gives those bends' places among the joints.
    ``section`` names, for every entry of the vector, the section whose wall it shapes.
    """

    def __init__(self, is_bend: tuple[bool, ...]) -> None:
        sections = np.arange(len(is_bend) + 1)
        self.bends: Indices = np.flatnonzero(is_bend)
        self.widths, self.heights, self.lengths = (k * len(sections) + sections for k in range(3))
        self.flats_in = 3 * len(sections) + np.arange(len(self.bends))
        self.flats_out = self.flats_in + len(self.bends)
        self.flats = np.r_[self.flats_in, self.flats_out]
        # A flat is no longer than the height that it is parallel to.
        self.beside_flats = self.heights[np.r_[self.bends, self.bends + 1]]
        self.section = np.r_[sections, sections, sections, self.bends + 1, self.bends]
        self.size = len(self.section)


_parameters = cache(Parameters)


@dataclass(frozen=True)
class Channel:
    """Everything that is cut. Joint i joins section i to section i + 1; the ends are the ports.

    ``outside`` counts the sections at each end that a file lists under [transformers]. The rest
    are the filter, whose sections are numbered from 0 to N + 1 in files and messages.
    """

    sections: tuple[Section, ...]
    joints: tuple[Joint, ...]
    cutter_radius_mm: float = 0.0
    outside: tuple[int, int] = (0, 0)

    @classmethod
    def of(
        cls,
        dimensions: Dimensions,
        cutter_radius_mm: float = 0.0,
        transformer_in: Sequence[Section] = (),
        transformer_out: Sequence[Section] = (),
    ) -> "Channel":
        """A filter, with transformers that are each listed from the filter outward."""
        d, before, after = dimensions, len(transformer_in), len(transformer_out)
        widths = d.widths_mm or [d.width_mm] * len(d.heights_mm)
        body = (Section(*s) for s in zip(widths, d.heights_mm, d.lengths_mm, strict=True))
        joints = map(joint, d.angles_deg, d.flats_in_mm, d.flats_out_mm)
        return cls(
            (*reversed(transformer_in), *body, *transformer_out),
            (*[Step()] * before, *joints, *[Step()] * after),
            cutter_radius_mm,
            (before, after),
        )

    @property
    def body(self) -> range:
        """The filter's own sections, its two end sections included."""
        return range(self.outside[0], len(self.sections) - self.outside[1])

    @cached_property
    def dimensions(self) -> Dimensions:
        """The filter without its transformers, as [dimensions] lists it."""
        own = self.run(self.body)
        return own if self.filter_has_one_width else replace(own, widths_mm=self.widths_mm)

    @property
    def transformer_in(self) -> tuple[Section, ...]:
        """The sections from the filter outward to port 1."""
        return self.sections[: self.body.start][::-1]

    @property
    def transformer_out(self) -> tuple[Section, ...]:
        """The sections from the filter outward to port 2."""
        return self.sections[self.body.stop :]

    @property
    def angles_deg(self) -> tuple[float, ...]:
        """The angle of every joint from port to port."""
        return tuple(each.angle_deg for each in self.joints)

    @property
    def has_one_width(self) -> bool:
        return len({section.width_mm for section in self.sections}) == 1

    @property
    def widths_mm(self) -> tuple[float, ...]:
        """The widths of the filter's own sections."""
        return tuple(self.sections[i].width_mm for i in self.body)

    @property
    def filter_has_one_width(self) -> bool:
        """Whether the width steps only in the transformers, if at all."""
        return len(set(self.widths_mm)) == 1

    @property
    def carrying_width_mm(self) -> float:
        """The least width that has to carry the pass-band.

        In a filter of several widths that is a port's, since a run may be below cut-off by design.
        """
        ports = self.sections[0], self.sections[-1]
        return min(s.width_mm for s in (self.sections if self.filter_has_one_width else ports))

    @cached_property
    def runs(self) -> tuple[range, ...]:
        """The longest runs of sections that have one width, from port to port."""
        places = range(len(self.sections))
        groups = (list(run) for _, run in groupby(places, lambda i: self.sections[i].width_mm))
        return tuple(range(run[0], run[-1] + 1) for run in groups)

    @property
    def planar(self) -> range:
        """The sections that are solved as one planar problem: all of them, or else the filter's."""
        return range(len(self.sections)) if self.has_one_width else self.body

    def run(self, sections: range) -> Dimensions:
        """These sections and the joints between them, seen from above.

        The width is that of the first among them that belongs to the filter, or else of the first.
        """
        own = self.sections[sections.start : sections.stop]
        joints = self.joints[sections.start : sections.stop - 1]
        return Dimensions(
            self.sections[self.body.start if self.body.start in sections else sections[0]].width_mm,
            tuple(section.height_mm for section in own),
            tuple(section.length_mm for section in own),
            tuple(each.flat_in_mm for each in joints),
            tuple(each.flat_out_mm for each in joints),
            tuple(each.angle_deg for each in joints),
        )

    @cached_property
    def parameters(self) -> Parameters:
        return _parameters(tuple(isinstance(each, Bend) for each in self.joints))

    def vector(self) -> Real:
        """Every element's dimensions in millimetres, laid out as ``parameters`` says."""
        bends = [each for each in self.joints if isinstance(each, Bend)]
        return np.array(
            [
                *(section.width_mm for section in self.sections),
                *(section.height_mm for section in self.sections),
                *(section.length_mm for section in self.sections),
                *(bend.flat_in_mm for bend in bends),
                *(bend.flat_out_mm for bend in bends),
            ],
            float,
        )

    def resized(self, vector: Real) -> "Channel":
        """The same chain and cutter with these dimensions."""
        p, joints = self.parameters, list(self.joints)
        sizes = (vector[group].tolist() for group in (p.widths, p.heights, p.lengths))
        flats = zip(vector[p.flats_in].tolist(), vector[p.flats_out].tolist(), strict=True)
        for i, pair in zip(p.bends.tolist(), flats, strict=True):
            joints[i] = Bend(joints[i].angle_deg, *pair)
        return replace(self, sections=tuple(map(Section, *sizes)), joints=tuple(joints))

    def with_lengths(self, lengths_mm: dict[int, float]) -> "Channel":
        """The channel with new lengths for some sections, from 0 at port 1 to −1 at port 2."""
        sections = list(self.sections)
        for i, length in lengths_mm.items():
            sections[i] = replace(sections[i], length_mm=length)
        return replace(self, sections=tuple(sections))
