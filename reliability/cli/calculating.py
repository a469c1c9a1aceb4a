"""`relidb calc`: of files, or of a stored project."""

import json
import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from calculations.results import Results
from calculations.schema.project_file import ProjectFile, read_project
from components.schema.spec import Document
from reliability.exchange.files import read_files
from reliability.exchange.sheets.corrections import Corrections


def of_files(
    paths: Sequence[Path],
    mission_time: float | None,
    corrections: Corrections,
    studies: Sequence[str],
    *,
    all_studies: bool,
    all_details: bool,
    environment: str | None = None,
) -> tuple[ProjectFile, Results]:
    source = read_files(paths, mission_time, replace(corrections, prefers_boards=bool(environment)))
    with source.reporting():
        document = source.whole()
        if environment or source.revisers:
            document = _in_environment(document, environment)
        project = read_project(document, complete=True)
    from calculations.calculate import calculate

    requested = [*studies, *(study.code for study in project.studies if all_studies)]
    results = calculate(project, all_details=all_details, studies=requested)
    results.warnings = source.with_remarks(results.warnings)
    return project, results


def _in_environment(document: Document, environment: str | None) -> Document:
    """With that environment on each top item. Where there are no items, each outermost board becomes one."""
    draft = read_project(document, complete=False)
    inner = {code for part in draft.parts for code in part.parts_used()}
    boards = [part for part in draft.parts if part.lines and part.code not in inner]
    items = [item.to_document() for item in draft.items] or [
        {"code": part.code, "name": part.name, "kind": "AKS", "part": part.code} for part in boards
    ]
    return document | {"items": [item if "parent" in item else item | {"environment": environment} for item in items]}


def of_stored_project(
    code: str, language: str, studies: Sequence[str], *, all_studies: bool
) -> tuple[ProjectFile, Results]:
    from calculations.jobs.isolation import start_child_early
    from reliability.cli.database import open_database

    start_child_early()
    open_database(language)
    from reliability.cli.running import run_and_wait

    return run_and_wait(code, studies, all_studies=all_studies)


def show(project: ProjectFile, results: Results, *, as_json: bool, details: bool) -> None:
    if as_json:
        from calculations.presentation.assumptions import worded_results

        sys.stdout.write(json.dumps(worded_results(results), ensure_ascii=False, allow_nan=False) + "\n")
    else:
        from reliability.cli.tables import print_results

        print_results(project, results, details=details)
