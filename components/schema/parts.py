"""An entry of the parts catalogue."""

from typing import Annotated

from components.messages import _
from components.schema.records import FailureDataSpec
from components.schema.values import Text


class PartSpec(FailureDataSpec):
    record = "part"

    manufacturer: Annotated[str, Text(_("manufacturer"))] = ""
