"""What is said of a run when it is approved."""

from collections.abc import Iterator
from typing import Annotated

from components.messages import _
from components.schema import limits
from components.schema.spec import Fault, RecordSpec
from components.schema.values import Code, Text, Whole


class BaselineSpec(RecordSpec):
    """Users know its `code` as its name."""

    record = "baseline"
    record_name = _("baseline")

    code: Annotated[str, Code(_("name"), help=_("Such as “Technical design, issue 2”. It cannot be changed later."))]
    run: Annotated[int, Whole(_("run"), 1, 2**62)]
    comment: Annotated[str, Text(_("comment"), limits.TEXT_LENGTH, multiline=True)] = ""

    def faults(self) -> Iterator[Fault]:
        if "/" in self.code or not self.code.strip("."):
            yield "code", _("is part of a web address, so it cannot hold “/” or be dots alone")
