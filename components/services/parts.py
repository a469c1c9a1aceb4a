from collections.abc import Iterator, Sequence

from components.access import visible
from components.messages import _, listed
from components.models import FieldRecord, Item, Part
from components.schema.hints import KnownCodes
from components.schema.parts import PartSpec
from components.schema.problems import RECORD_NAMES, Problem
from components.schema.spec import RecordSpec
from components.services.editing import Actor
from components.services.references import StillNeededError
from components.services.store import Store

OTHER_PROJECTS = _("projects that you are not a member of")


def unknown_part(spec: RecordSpec, code: str | None) -> Iterator[Problem]:
    if code and not Part.objects.filter(code=code).exists():
        yield spec.problem("part", KnownCodes(Part.objects.values_list("code", flat=True)).unknown(code))


class PartStore(Store[Part, PartSpec]):
    model = Part

    def check_deletion(self, actor: Actor, records: Sequence[Part]) -> None:
        uses, users = Item.objects.filter(part__in=records), dict[str, list[str]]()
        for part, owner, item in visible(actor.user, uses).values_list("part__code", "project__code", "code"):
            users.setdefault(part, []).append(f"{owner}/{item}")
        for part, record in FieldRecord.objects.filter(part__in=records).values_list("part__code", "code"):
            users.setdefault(part, []).append(f"{RECORD_NAMES['field_record']} {record}")
        for part in uses.order_by().values_list("part__code", flat=True).distinct():
            users.setdefault(part, [str(OTHER_PROJECTS)])
        if users:
            raise StillNeededError(
                Problem(
                    "part", part, "", _("cannot be deleted, because it is needed by {records}", records=listed(items))
                )
                for part, items in users.items()
            )
