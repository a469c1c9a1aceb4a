"""What pages, documents and the command say of studies that a run did not calculate itself."""

from collections.abc import Mapping, Sequence

from components.messages import Message, _, listed


def left_out_remark(codes: Sequence[str]) -> Message:
    return _(
        "These studies have no results in this run, because they run only on request or need a study that does: "
        "{codes}. Requirements on them are not evaluated.",
        codes=listed(codes),
    )


def kept_remarks(kept: Mapping[str, int]) -> list[Message]:
    """`kept` gives each study the number of the run that calculated it."""
    return [
        _(
            "The results of {codes} are kept from run {number}, which calculated them on the same inputs.",
            codes=listed(code for code in kept if kept[code] == number),
            number=number,
        )
        for number in sorted(set(kept.values()))
    ]
