"""The fixed vocabularies of the hierarchy."""

from dataclasses import dataclass
from enum import StrEnum

from components.messages import _
from components.schema.values import Choice


class Kind(StrEnum):
    IASU = "IASU"
    ASU = "ASU"
    FK = "FK"
    FS = "FS"
    KSA = "KSA"
    PTK = "PTK"
    AKS = "AKS"
    PKS = "PKS"


class Criterion(StrEnum):
    PARTIAL = "partial"
    COMPLETE = "complete"


KINDS = {
    Kind.IASU: _("IASU, integrated automated control system"),
    Kind.ASU: _("ASU, specialised control system"),
    Kind.FK: _("FK, functional contour"),
    Kind.FS: _("FS, functional system or subsystem"),
    Kind.KSA: _("KSA, automation equipment complex"),
    Kind.PTK: _("PTK, hardware with its software"),
    Kind.AKS: _("AKS, hardware"),
    Kind.PKS: _("PKS, software"),
}

MAY_STAND_UNDER: dict[Kind, tuple[Kind, ...]] = {
    Kind.IASU: (),
    Kind.ASU: (Kind.IASU,),
    Kind.FK: (Kind.IASU, Kind.ASU),
    Kind.FS: (Kind.ASU, Kind.FK),
    Kind.KSA: (Kind.IASU, Kind.ASU, Kind.FK),
    Kind.PTK: (Kind.KSA,),
    Kind.AKS: (Kind.KSA, Kind.PTK, Kind.AKS),
    Kind.PKS: (Kind.KSA, Kind.PTK, Kind.PKS),
}

CONTOUR_TYPES = {
    "control": _("control"),
    "information": _("information and computing"),
    "protection": _("information protection"),
    "monitoring": _("monitoring"),
}

CRITERIA = {
    Criterion.PARTIAL: _("partial: any departure from the operable state"),
    Criterion.COMPLETE: _("complete: it no longer works"),
}

REPAIR_MODELS = {
    "separate": _("separate: only what failed is restored"),
    "joint": _("joint: hardware and software are both restored"),
}

_RUSSIAN_KINDS = {
    "ИАСУ": Kind.IASU,
    "АСУ": Kind.ASU,
    "ФК": Kind.FK,
    "ФС": Kind.FS,
    "ФП": Kind.FS,
    "КСА": Kind.KSA,
    "ПТК": Kind.PTK,
    "АКС": Kind.AKS,
    "ПКС": Kind.PKS,
}
_LOOK_ALIKES = str.maketrans("АКСТУР", "AKCTYP")
_KIND_BY_LOOK = {
    name.translate(_LOOK_ALIKES): kind for name, kind in (_RUSSIAN_KINDS | {kind: kind for kind in Kind}).items()
}


@dataclass(frozen=True, eq=False)
class KindChoice(Choice):
    """Takes Latin and Cyrillic names, and mixtures of the letters that look alike."""

    def spelling(self, typed: str) -> str:
        return _KIND_BY_LOOK.get(typed.strip().upper().translate(_LOOK_ALIKES), typed)
