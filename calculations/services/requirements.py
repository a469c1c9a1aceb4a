from calculations.engine.indicators import ITEM_INDICATORS
from calculations.models import Requirement
from calculations.schema.requirements import RequirementSpec
from components.schema.outline import KnownCodes
from components.schema.problems import InputRefusedError
from components.services.references import subject_codes
from components.services.store import Place, Store


class RequirementStore(Store[Requirement, RequirementSpec]):
    model = Requirement

    def checked(self, spec: RequirementSpec, place: Place) -> RequirementSpec:
        if place.project.items.filter(code=spec.subject).exists():
            return spec.resolved(ITEM_INDICATORS)
        raise InputRefusedError(
            [spec.problem("subject", KnownCodes(subject_codes(place.project)).unknown(spec.subject))]
        )
