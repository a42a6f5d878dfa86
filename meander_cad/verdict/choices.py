"""What ``design`` chose, and the other parts that it finished. Both classes are public."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Choice:
    """Something that the spec left open, and how it was settled.

    Attributes
    ----------
    key : str
        What was chosen.
    value : str
        The value that it was given, as text.
    why : str
        The reason, in sentences.

    Examples
    --------
    >>> steps = tables.Dimensions(
    ...     width_mm=19.05, heights_mm=(6, 5, 6), lengths_mm=(5, 8, 5), turns="inline"
    ... )
    >>> spec = mc.Spec(dimensions=steps, ports=tables.Ports(waveguide="WR75"))
    >>> choice = mc.load(spec).choices[0]
    >>> choice.key, choice.value
    ('transformers', 'designed apart')
    """

    key: str
    value: str
    why: str


@dataclass(frozen=True)
class Alternative:
    """One of the finished parts that met the mask during a search.

    Attributes
    ----------
    order : int
        The number of sections between the two end ones.
    body_length_mm : float
        The extent along x from the first bend to the last, in mm.
    margin_db : float
        The least margin over the mask, in decibels.
    length_mm : float
        The distance between the two ports' centres, in mm.
    mass_g : float or None
        The mass of both halves in grams, if the material is known.
    insertion_loss_db : float
        The most loss across the pass-band, in positive decibels.
    expected_yield : float
        The share of parts that pass, from 0 to 1. Unless the part is chosen, it is a forecast.
    chosen : bool
        Whether this is the part that was returned.

    Examples
    --------
    >>> found = mc.design("examples/ku_band.toml")
    >>> [part.order == found.order for part in found.alternatives if part.chosen]
    [True]
    """

    order: int
    body_length_mm: float
    margin_db: float
    length_mm: float
    mass_g: float | None
    insertion_loss_db: float
    expected_yield: float
    chosen: bool
