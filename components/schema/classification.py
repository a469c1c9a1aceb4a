"""The classification S1–S7 of Egorov, Pyatakov and Egorov, with its defaults by kind."""

from functools import cache
from typing import Annotated

from components.messages import _
from components.schema.choices import Kind
from components.schema.spec import Document, Spec
from components.schema.values import Choice, Choices

NOT_REPAIRABLE = "p42"
SINGLE_USE = "p33"
CYCLIC_USE = "p32"
NOT_MAINTAINED = "p52"
NO_TRANSIENT_FAULTS = "p61"
NOT_MONITORED = "p72"


class ClassificationSpec(Spec):
    """The properties in which an item departs from its kind's defaults."""

    S1: Annotated[
        str | None,
        Choice(_("S1 field of use"), {"p11": _("specific"), "p12": _("general")}),
    ] = None
    S2: Annotated[
        tuple[str, ...] | None,
        Choices(
            _("S2 possible states"),
            {"p21": _("operable"), "p22": _("partly operable"), "p23": _("inoperable")},
        ),
    ] = None
    S3: Annotated[
        tuple[str, ...] | None,
        Choices(_("S3 mode of use"), {"p31": _("continuous"), "p32": _("cyclic"), "p33": _("single use")}),
    ] = None
    S4: Annotated[
        str | None,
        Choice(_("S4 restoration"), {"p41": _("repairable"), "p42": _("not repairable")}),
    ] = None
    S5: Annotated[
        str | None,
        Choice(_("S5 maintenance"), {"p51": _("maintained"), "p52": _("not maintained")}),
    ] = None
    S6: Annotated[
        str | None,
        Choice(_("S6 transient faults"), {"p61": _("impossible"), "p62": _("possible")}),
    ] = None
    S7: Annotated[
        str | None,
        Choice(_("S7 condition monitoring"), {"p71": _("provided"), "p72": _("not provided")}),
    ] = None

    @classmethod
    def _respelled(cls, raw: Document) -> Document:
        in_capitals = {str(name).upper(): value for name, value in raw.items()}
        return in_capitals if len(in_capitals) == len(raw) else raw


_DEFAULTS = {
    Kind.IASU: "p11 p31 p51 p61 p71",
    Kind.ASU: "p11 p31 p51 p61 p71",
    Kind.FK: "p12 p31 p51 p61 p71",
    Kind.FS: "p11 p31,p32 p51 p62 p72",
    Kind.KSA: "p12 p31 p51 p62 p71",
    Kind.PTK: "p12 p31,p32 p51 p62 p71",
    Kind.AKS: "p12 p31,p32 p51 p62 p71",
    Kind.PKS: "p12 p31,p32 p52 p62 p71",
}


@cache
def classification_in_force(kind: Kind, stated: ClassificationSpec | None = None) -> ClassificationSpec:
    """All seven properties: those stated, and the kind's defaults for the rest."""
    by_kind = dict(zip(("S1", "S3", "S5", "S6", "S7"), _DEFAULTS[kind].split(), strict=True))
    defaults = {"S2": "p21,p22,p23", "S4": "p41", **by_kind}
    return ClassificationSpec.model_validate(defaults | (stated.to_document() if stated else {}))
