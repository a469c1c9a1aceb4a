"""A user's role in a project."""

from typing import Annotated

from components.messages import _
from components.schema.spec import RecordSpec
from components.schema.values import Choice, Code

# Each may do all that those before it may.
ROLES = {"viewer": _("viewer"), "engineer": _("engineer"), "approver": _("approver"), "owner": _("owner")}


class MemberSpec(RecordSpec):
    record = "member"
    record_name = _("member")

    code: Annotated[str, Code(_("user"))]
    role: Annotated[str, Choice(_("role"), ROLES)]
