"""Reads and writes a project file in the format that its name's ending gives. Free of Django."""

import os
from collections.abc import Sequence
from pathlib import Path, PurePath
from typing import Any

from calculations.schema.project_file import SECTIONS, layout_problems, read_project
from components.messages import Message, _, listed
from components.schema import limits
from components.schema.problems import BadValueError, InputRefusedError, Problem, refuse_if_any
from components.schema.spec import Document
from reliability.exchange.decoding import decode
from reliability.exchange.json_format import dump_json, load_json

ENDINGS = (".json", ".yaml", ".yml", ".xml")


def file_refused(name: str | PurePath, cause: Message) -> InputRefusedError:
    return InputRefusedError([Problem("file", str(name), "", cause)])


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            check_size(path, os.fstat(file.fileno()).st_size)
            data = file.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise file_refused(path, _("cannot be read: {cause}", cause=error.strerror)) from None
    check_size(path, len(data))
    return data


def check_size(name: str | PurePath, size: int) -> None:
    if size > limits.FILE_BYTES:
        raise file_refused(name, _("is larger than {limit} MB", limit=limits.FILE_BYTES // 10**6))


def parse_file(name: str | PurePath, data: bytes) -> Document:
    """The file's fields, not yet validated. A project with no code takes the file's name."""
    if _ending(name) == ".xml":
        return _open_psa([(str(name), data)], None)
    try:
        text = decode(data)
        if _ending(name) == ".json":
            document: Any = load_json(text) if text.strip() else None
        else:
            from reliability.exchange.yaml_format import load_yaml

            document = load_yaml(text)
    except BadValueError as error:
        raise file_refused(name, error.message) from None
    if document is None:
        raise file_refused(name, _("is empty"))
    faults = [fault for fault in layout_problems(document) if fault.field in ("", "format", *SECTIONS)]
    refuse_if_any(Problem("file", str(name), fault.field, fault.message) for fault in faults)
    heading = document.get("project") or {}
    if isinstance(heading, dict):
        document["project"] = {"code": PurePath(name).stem, **heading}
    return dict(document)


def _open_psa(files: Sequence[tuple[str, bytes]], mission_time: float | None) -> Document:
    from reliability.exchange.open_psa.reading import read_model

    return read_model(files, mission_time)


def read_files(paths: Sequence[Path], mission_time: float | None = None) -> Document:
    """Several files as one project, headed by the first. Open-PSA files among them form one model."""
    trees = [(str(path), read_bytes(path)) for path in paths if _ending(path) == ".xml"]
    documents = [parse_file(path, read_bytes(path)) for path in paths if _ending(path) != ".xml"]
    whole, *others = documents + ([_open_psa(trees, mission_time)] if trees else [])
    if mission_time is not None and isinstance(whole["project"], dict):
        whole["project"]["mission_time"] = mission_time
    for other in others:
        whole = other | whole | {name: (whole.get(name) or []) + (other.get(name) or []) for name in SECTIONS}
    return whole


def file_bytes(name: str | PurePath, document: Document) -> bytes:
    if _ending(name) == ".json":
        return dump_json(document)
    if _ending(name) == ".xml":
        from reliability.exchange.open_psa.writing import write_model

        return write_model(read_project(document, complete=True))
    from reliability.exchange.yaml_format import dump_yaml

    return dump_yaml(document)


def write_bytes(path: Path, data: bytes) -> None:
    """Replace `path` whole or not at all."""
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        draft.write_bytes(data)
        draft.replace(path)
    except OSError as error:
        if draft.exists():
            draft.unlink()
        raise file_refused(path, _("cannot be written: {cause}", cause=error.strerror)) from None


def _ending(name: str | PurePath) -> str:
    ending = PurePath(name).suffix.lower()
    if ending not in ENDINGS:
        raise file_refused(name, _("its name must end in one of {endings}", endings=listed(ENDINGS)))
    return ending
