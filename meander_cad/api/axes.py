"""The axis that a plot method draws on."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def given_or_new(ax: "Axes | None") -> "Axes":
    """The given axis, or a new one if none is given.

    Only a new axis needs pyplot, which is what makes a notebook or ``plt.show`` display it.
    """
    if ax is not None:
        return ax
    from matplotlib import pyplot

    return pyplot.figure(figsize=(8, 4.8), layout="constrained").add_subplot()
