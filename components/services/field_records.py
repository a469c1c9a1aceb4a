from components.models import FieldRecord
from components.schema.field_records import FieldRecordSpec
from components.schema.problems import refuse_if_any
from components.services.parts import unknown_part
from components.services.store import Place, Store


class FieldRecordStore(Store[FieldRecord, FieldRecordSpec]):
    model = FieldRecord

    def checked(self, spec: FieldRecordSpec, place: Place) -> FieldRecordSpec:
        refuse_if_any(unknown_part(spec, spec.part))
        return spec
