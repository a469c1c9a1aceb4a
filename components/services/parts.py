from collections.abc import Callable, Iterable, Mapping, Sequence

from components.models import Part
from components.schema.parts import PartSpec
from components.schema.problems import Problem, refuse_if_any
from components.services.editing import Actor, Draft, Edit
from components.services.references import refuse_deletion
from components.services.store import Place, Store

# `calculations` adds its check of styles here, since this package cannot import the handbook.
PART_CHECKS: set[Callable[[Mapping[str, PartSpec]], Iterable[Problem]]] = set()


class PartStore(Store[Part, PartSpec]):
    model = Part
    # A program that knows nothing of boards must not wipe their lines.
    kept_unless_sent = ("lines",)

    def checked(self, spec: PartSpec, place: Place) -> PartSpec:
        refuse_if_any(problem for check in PART_CHECKS for problem in check({spec.code: spec}))
        return spec

    def follow_rename(self, edit: Edit, place: Place, old: str, new: str) -> None:
        drafts = []
        for board_id, board in Part.documents(Part.objects.filter(line_parts=place.record_id)).items():
            lines = [line | {"part": new} if line.get("part") == old else line for line in board["lines"]]
            drafts.append(Draft(board | {"lines": lines}, board_id, board))
        edit.write(Part, None, drafts)

    def check_deletion(self, actor: Actor, records: Sequence[Part]) -> None:
        super().check_deletion(actor, records)
        doomed, needed_by = self.going_with(records), dict[str, list[str]]()
        boards = Part.objects.exclude(pk__in=doomed).filter(line_parts__in=doomed)
        for code, board in boards.values_list("line_parts__code", "code"):
            needed_by.setdefault(code, []).append(f"{PartSpec.record_name} {board}")
        refuse_deletion(PartSpec.record, needed_by)
