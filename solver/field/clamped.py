"""The unknowns of a mesh whose field is zero on the metal, as that with E along the width is."""

import numpy as np

from ..arrays import Real
from .assembly import Gather
from .forms import Form
from .mesh import Mesh
from .patches import Patch
from .spaces import Rung, clamped_rung

_ROUNDING = 1e-9


def clamp(
    mesh: Mesh, gathers: list[Gather], size: int, forms: tuple[Form, Form], rung: Rung
) -> tuple[Real, list[Form]]:
    """The kept columns over the mesh's ``size`` unknowns, and the forms in terms of those.

    The columns are the first rung's functions, those inside, and the last rung's.
    """
    on_rung = clamped_rung(rung)[0]
    full, n = on_rung.shape
    if mesh.lanes:
        blocks = zip(gathers, (_on_metal(patch)[None] for patch in mesh.patches), strict=True)
        on_metal = Form.of_blocks(list(blocks)).full(size)
        sizes, turn = np.linalg.eigh(on_metal[full:-full, full:-full])
        inside = turn[:, sizes < _ROUNDING]
        kept = np.zeros((size, inside.shape[1] + 2 * n))
        kept[:full, :n] = kept[-full:, -n:] = on_rung
        kept[full:-full, n:-n] = inside
    else:  # every rung of a chain runs from metal to metal
        each = np.arange(size // full)
        kept = np.zeros((size, len(each) * n))
        kept.reshape(len(each), full, len(each), n)[each, :, each] = on_rung
    if forms[0].blocks:
        return kept, [Form.of_blocks([(Gather(slice(None)), form.on(kept))]) for form in forms]
    return kept, [Form(form.along, on_rung.T @ form.across @ on_rung, []) for form in forms]


def _on_metal(patch: Patch) -> Real:
    """A form that is zero only for fields that vanish on the patch's walls and at a fan's apex."""
    across, along = patch.across, patch.along
    apex = patch.left[:2] == patch.left[2:4]
    sides = across.ends[[patch.metal[0] or apex, patch.metal[1]]]
    end = along.ends[[False, patch.metal[2]]]
    return np.kron(np.eye(along.size), sides.T @ sides) + np.kron(end.T @ end, np.eye(across.size))
