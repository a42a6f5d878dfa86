"""The objects in a document: one that holds the requirement, and three solids that follow it.

Everything is kept in properties, so that saving, reopening and undoing need nothing more.
"""

import json
from math import isclose
from pathlib import Path

import FreeCAD

from . import session
from .program import SETTINGS, Cancelled, MeanderError

NOT_MET = " (NOT MET)"
_MISSED = "The design DOES NOT MEET its spec."
# The name in the document, the colour and the transparency.
_SOLIDS = {
    "half_top": ("HalfTop", (0.85, 0.75, 0.58), 70),
    "half_bottom": ("HalfBottom", (0.67, 0.71, 0.77), 0),
    "air": ("Air", (0.17, 0.48, 0.73), 0),
}
_GROUPS = {
    "filter": "Filter",
    "prototype": "Filter",
    "machining": "Machining",
    "housing": "Housing",
}
_RESULTS = (
    ("String", "Status", "Whether the solids meet the requirement, or why they were not updated"),
    ("Bool", "MeetsSpec", "False too if the solids are out of date"),
    ("Integer", "Order", "The order of the design"),
    ("Length", "BodyLength", "From the first bend to the last, without leads or transformers"),
    ("StringList", "Margins", "The worst point under each limit"),
    ("StringList", "Warnings", "For the workshop and the designer"),
)
_READ_ONLY, _HIDDEN, _OUTPUT = 1, 4, 8


def insert(file=None, changes=None, document=None):
    """Design or build, and add the objects. Returns the one that holds the requirement.

    ``file`` is a spec or a saved design, and ``changes`` maps property names to values. Raises
    ``MeanderError``, and then adds nothing.
    """
    request = {"file": str(Path(file).absolute()) if file else None, "changes": changes}
    answer = session.run(request)
    document = document or FreeCAD.ActiveDocument or FreeCAD.newDocument()
    document.openTransaction("Insert a meandered filter")
    group = document.addObject("App::Part", "MeanderFilter")
    group.Label = answer["name"] or (Path(file).stem if file else group.Label)
    requirement = document.addObject("App::FeaturePython", "Requirement")
    Requirement(requirement).take(requirement, answer)
    group.addObject(requirement)
    for solid, (name, _, _) in _SOLIDS.items():
        body = document.addObject("Part::FeaturePython", name)
        group.addObject(body)
        Solid(body, requirement, solid)
    document.recompute()
    document.commitTransaction()
    return requirement


class _Stateless:
    """A proxy that saves nothing in the document.

    FreeCAD 0.20 saves a proxy with the first two of these, and later ones with the others.
    """

    def __getstate__(self):
        return None

    def __setstate__(self, state):
        return None

    dumps, loads = __getstate__, __setstate__


class Requirement(_Stateless):
    """The proxy of the object that holds the spec. Saved documents refer to it by this name."""

    def __init__(self, obj):
        for p in SETTINGS["properties"]:
            group = _GROUPS.get(p["table"], "Guide")
            obj.addProperty(f"App::Property{p['type']}", p["name"], group, p["help"])
            if p["choices"]:
                setattr(obj, p["name"], p["choices"])
        text = "The whole spec, in TOML. Edit it for any key that has no property"
        obj.addProperty("App::PropertyStringList", "Spec", "Filter", text)
        for kind, name, text in _RESULTS:
            obj.addProperty(f"App::Property{kind}", name, "Result", text, _READ_ONLY | _OUTPUT)
        obj.addProperty("App::PropertyString", "Answer", "Result", "", _HIDDEN | _OUTPUT)
        for name, _, _ in _SOLIDS.values():
            obj.addProperty("Part::PropertyPartShape", name, "Result", "", _HIDDEN | _OUTPUT)
        obj.Proxy = self
        self.onDocumentRestored(obj)

    def onDocumentRestored(self, obj):
        if FreeCAD.GuiUp and not obj.ViewObject.Proxy:
            obj.ViewObject.Proxy = RequirementView()

    def execute(self, obj):
        """Redesign if, and only if, a property differs from what the solids were made for."""
        last = json.loads(obj.Answer)
        changes = _differences(obj, last["values"])
        if not changes and obj.Spec == last["spec"].splitlines():
            _show_verdict(obj, last)
            return
        try:
            answer = session.run({"spec": "\n".join(obj.Spec), "changes": changes})
        except MeanderError as error:
            obj.Status, obj.MeetsSpec = f"NOT UPDATED. {error}", False
            if not isinstance(error, Cancelled):
                session.tell("The filter was not redesigned.", str(error))
            # Only an exception marks the object as failed in the tree.
            raise MeanderError(obj.Status) from None
        self.take(obj, answer)

    def take(self, obj, answer):
        for solid, shape in answer.pop("shapes").items():
            setattr(obj, _SOLIDS[solid][0], shape)
        answer["values"] = {k: v for k, v in answer["values"].items() if hasattr(obj, k)}
        for name in _differences(obj, answer["values"]):
            setattr(obj, name, answer["values"][name])
        obj.Spec, obj.Answer = answer["spec"].splitlines(), json.dumps(answer)
        obj.Order, obj.BodyLength = answer["order"], answer["body_length_mm"]
        obj.Margins, obj.Warnings = answer["margins"], answer["warnings"]
        _show_verdict(obj, answer)
        for warning in answer["warnings"]:
            FreeCAD.Console.PrintWarning(f"meander-cad: {warning}\n")
        if answer["misses"]:
            lines = list(answer["misses"])
            if remedies := [f"- {remedy}" for remedy in answer["remedies"]]:
                lines += ["", "To meet it, do one or more of these:", *remedies]
            session.tell(_MISSED, "\n".join(lines))


class RequirementView(_Stateless):
    def setupContextMenu(self, view, menu):
        from . import windows

        def save():
            windows.save_text(design_text(view.Object), "design.toml")

        menu.addAction("Save design.toml...").triggered.connect(save)


def design_text(requirement):
    """The saved design of the present solids, from which `meander-cad build` writes every file."""
    answer = json.loads(requirement.Answer)
    return (f"# {_MISSED}\n" if answer["misses"] else "") + answer["design"]


class Solid(_Stateless):
    def __init__(self, obj, requirement, solid):
        obj.addProperty("App::PropertyLink", "Requirement", "Base", "Edit this to redesign")
        obj.addProperty("App::PropertyString", "Solid", "Base", "", _HIDDEN)
        obj.Requirement, obj.Solid, obj.Proxy = requirement, solid, self
        self.onDocumentRestored(obj)

    def onDocumentRestored(self, obj):
        """A view without a proxy draws nothing, and a document made without a window has none."""
        if FreeCAD.GuiUp and not obj.ViewObject.Proxy:
            view = obj.ViewObject
            _, view.ShapeColor, view.Transparency = _SOLIDS[obj.Solid]
            view.Proxy, view.Visibility = SolidView(), True
            if group := obj.getParentGeoFeatureGroup():
                group.ViewObject.Visibility = True

    def execute(self, obj):
        if obj.Requirement is not None:
            obj.Shape = getattr(obj.Requirement, _SOLIDS[obj.Solid][0])


class SolidView(_Stateless):
    """The view proxy of a solid.

    Unlike the customary proxy of 0, it is saved, and so marks a view that has been set up.
    """


def _differences(obj, values):
    """The properties that do not hold these values, with what they do hold."""
    found = {}
    for name, value in values.items():
        held = getattr(obj, name)
        held = getattr(held, "Value", held)  # a length, in millimetres
        if not (isclose(held, value, rel_tol=1e-12) if isinstance(held, float) else held == value):
            found[name] = held
    return found


def _show_verdict(obj, answer):
    obj.MeetsSpec = not answer["misses"]
    if answer["misses"]:
        obj.Status = " ".join([_MISSED, *answer["misses"]])
    else:
        obj.Status = "Meets its spec." if answer["margins"] else "Built as given."
    label = obj.Label.replace(NOT_MET, "") + (NOT_MET if answer["misses"] else "")
    if label != obj.Label:
        obj.Label = label
