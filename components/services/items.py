from collections.abc import Iterator, Sequence

from django.db.models import QuerySet

from components.models import Item
from components.schema.choices import Kind
from components.schema.expressions import parse_expression
from components.schema.outline import Entry, outline_problems
from components.schema.problems import refuse_if_any
from components.schema.records import ItemSpec
from components.services.parts import unknown_part
from components.services.store import Place, Store


class ItemStore(Store[Item, ItemSpec]):
    model = Item

    def checked(self, spec: ItemSpec, place: Place) -> ItemSpec:
        problems = list(unknown_part(spec, spec.part))
        entry, before = Entry.of(spec), place.before or {}
        if entry != tuple(map(before.get, Entry._fields)):
            problems += outline_problems([*_other_entries(place, spec.code), entry])
        refuse_if_any(problems)
        return spec

    def going_with(self, records: Sequence[Item]) -> QuerySet[Item]:
        return Item.subtrees([item.pk for item in records])


def _other_entries(place: Place, new_code: str) -> Iterator[Entry]:
    """The rest of the project's items as they will be once this one has `new_code`."""
    old_code = place.before["code"] if place.before else new_code
    others = Item.objects.filter(project=place.project).exclude(pk=place.record_id or 0)
    for code, kind, parent, needs in others.values_list("code", "kind", "parent__code", "needs"):
        renamed = parse_expression(needs).renamed(old_code, new_code) if needs else None
        yield Entry(code, Kind(kind), new_code if parent == old_code else parent, renamed)
