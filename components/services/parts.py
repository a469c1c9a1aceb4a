from collections.abc import Sequence

from components.messages import _, listed
from components.models import Item, Part
from components.schema.problems import Problem
from components.schema.records import PartSpec
from components.services.references import StillNeededError
from components.services.store import Store


class PartStore(Store[Part, PartSpec]):
    model = Part

    def check_deletion(self, records: Sequence[Part]) -> None:
        users: dict[str, list[str]] = {}
        for part, owner, item in Item.objects.filter(part__in=records).values_list(
            "part__code", "project__code", "code"
        ):
            users.setdefault(part, []).append(f"{owner}/{item}")
        if users:
            raise StillNeededError(
                Problem(
                    "part", part, "", _("cannot be deleted, because it is needed by {records}", records=listed(items))
                )
                for part, items in users.items()
            )
