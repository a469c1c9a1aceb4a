from calculations.models import Requirement
from calculations.schema.requirements import RequirementSpec
from calculations.schema.studies import indicators_of
from components.schema.hints import KnownCodes
from components.schema.problems import InputRefusedError
from components.services.references import subject_codes
from components.services.store import Place, Store


class RequirementStore(Store[Requirement, RequirementSpec]):
    model = Requirement

    def checked(self, spec: RequirementSpec, place: Place) -> RequirementSpec:
        method = place.project.studies.filter(code=spec.subject).values_list("method", flat=True).first()
        if method or place.project.items.filter(code=spec.subject).exists():
            return spec.resolved(indicators_of(method or ""))
        raise InputRefusedError(
            [spec.problem("subject", KnownCodes(subject_codes(place.project)).unknown(spec.subject))]
        )
