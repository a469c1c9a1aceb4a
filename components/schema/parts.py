"""An entry of the parts catalogue."""

from typing import Annotated

from components.messages import _
from components.schema.records import FailureDataSpec
from components.schema.spec import CODE_HEADERS
from components.schema.usage import Use
from components.schema.values import Code, Text

PART_HEADERS = "типовой элемент | деталь | модель | артикул | код детали | part number | part no | part code | model"


class PartSpec(FailureDataSpec):
    record = "part"
    record_name = _("part")

    code: Annotated[str, Code(_("code")), Use(f"{CODE_HEADERS} | {PART_HEADERS} | part")]
    manufacturer: Annotated[str, Text(_("manufacturer")), Use("изготовитель | производитель | maker | vendor")] = ""
