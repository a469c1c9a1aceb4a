from components.models import FieldRecord
from components.schema.field_records import FieldRecordSpec
from components.services.store import Store


class FieldRecordStore(Store[FieldRecord, FieldRecordSpec]):
    model = FieldRecord
