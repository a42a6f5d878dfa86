"""Keys of [housing] that contradict each other or [layout]."""

from collections.abc import Iterator

from .faults import Fault, shown
from .model import Spec


def housing_faults(spec: Spec) -> Iterator[Fault]:
    if (table := spec.housing) is None:
        return
    if table.style == "block":
        for key, value in table:
            if value not in (None, "block", "none", "drawing"):
                text = f'housing.{key} needs style = "light". Write that, or remove the key.'
                yield Fault(("housing", key), text)
        return
    if table.mounting_screw and table.mounting in (None, "none"):
        text = 'housing.mounting_screw needs mounting = "holes" or "feet". Write one of those.'
        yield Fault(("housing", "mounting_screw"), text, ("housing",))
    if table.mounting_holes_mm and table.mounting != "holes":
        text = 'housing.mounting_holes_mm needs mounting = "holes". Write that, or remove the key.'
        yield Fault(("housing", "mounting_holes_mm"), text, ("housing",))
    for index, (x, y) in enumerate(table.mounting_holes_mm or ()):
        for box in spec.layout.keep_out_mm or ():
            if box[0] <= x <= box[2] and box[1] <= y <= box[3]:
                text = (
                    f"housing.mounting_holes_mm has {shown((x, y))}, which is inside the keep-out "
                    f"{shown(box)}. Move the hole or the keep-out."
                )
                yield Fault(("housing", "mounting_holes_mm", index), text)
