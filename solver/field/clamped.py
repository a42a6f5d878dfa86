"""The unknowns of a mesh whose field is zero on the metal, as that with E along the width is."""

import numpy as np

from ..arrays import Real
from .assembly import Gather, number_unknowns
from .forms import Form
from .mesh import Mesh
from .patches import Patch
from .spaces import Rung, clamped_rung

_ROUNDING = 1e-9


def clamp(
    mesh: Mesh, size: int, forms: tuple[Form, Form], rung: Rung
) -> tuple[Real, tuple[Form, Form]]:
    """The kept columns over a mesh's ``size`` unknowns, and the forms in terms of those.

    The columns are the first rung's functions, those inside, and the last rung's.
    """
    on_rung = clamped_rung(rung)[0]
    full, n = on_rung.shape
    if mesh.lanes:
        blocks = [_on_metal(patch)[None] for patch in mesh.patches]
        on_metal = Form.of_blocks([*zip(number_unknowns(mesh), blocks, strict=True)]).full(size)[0]
        sizes, turn = np.linalg.eigh(on_metal[full:-full, full:-full])
        inside = turn[:, sizes < _ROUNDING]
        kept = np.zeros((size, inside.shape[1] + 2 * n))
        kept[:full, :n] = kept[-full:, -n:] = on_rung
        kept[full:-full, n:-n] = inside
    else:  # every rung of a chain runs from metal to metal
        each = np.arange(size // full)
        kept = np.zeros((size, len(each) * n))
        kept.reshape(len(each), full, len(each), n)[each, :, each] = on_rung

    def on_kept(form: Form) -> Form:
        if form.blocks:
            return Form.of_blocks([(Gather(slice(None)), form.on(kept[None])[0])])
        return Form(form.along, on_rung.T @ form.across @ on_rung, [])

    return kept, (on_kept(forms[0]), on_kept(forms[1]))


def _on_metal(patch: Patch) -> Real:
    """A form that is zero only for fields that vanish on the patch's walls and at a fan's apex."""
    across, along = patch.across, patch.along
    apex = patch.left[:2] == patch.left[2:4]
    sides = across.ends[[patch.metal[0] or apex, patch.metal[1]]]
    end = along.ends[[False, patch.metal[2]]]
    return np.kron(np.eye(along.size), sides.T @ sides) + np.kron(end.T @ end, np.eye(across.size))
