"""`relidb calc`: of files, or of a stored project."""

import json
import sys
from collections.abc import Sequence
from pathlib import Path

from calculations.results import Results
from calculations.schema.project_file import ProjectFile, read_project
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
) -> tuple[ProjectFile, Results]:
    source = read_files(paths, mission_time, corrections)
    with source.reporting():
        project = read_project(source.whole(), complete=True)
    from calculations.calculate import calculate

    requested = [*studies, *(study.code for study in project.studies if all_studies)]
    results = calculate(project, all_details=all_details, studies=requested)
    results.warnings = source.with_remarks(results.warnings)
    return project, results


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
