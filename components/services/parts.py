from components.models import Part
from components.schema.parts import PartSpec
from components.services.store import Store


class PartStore(Store[Part, PartSpec]):
    model = Part
