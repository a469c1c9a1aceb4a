"""Requests made up from the OpenAPI schema, sound and unsound, get no server error."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from calculations.services.baselines import approve
from components.models import Project
from reliability.accounts.models import Token
from tests.support import ACTOR, finished_run, import_document, small_system, study

EXAMPLES = os.environ.get("RELIDB_TEST_EXAMPLES", "3")
# Routes are given records that exist, or nearly every request would end at a 404.
SETTINGS = """
[parameters]
"path.project_code" = "P"
"path.run_id" = {run}
"path.name" = "B"
"""


@pytest.mark.usefixtures("transactional_db")
def test_no_request_gets_a_server_error(same_database, admin_user):
    voting = study("duplex_self_test", failure_rate=1e-5, test_interval=1)
    import_document(small_system() | {"studies": [voting]})
    run = finished_run(Project.objects.get())
    approve(ACTOR, run, "B")
    same_database.environment["RELIDB_REQUESTS_PER_MINUTE"] = "1e9"
    server = same_database.serve()
    (same_database.home / "schemathesis.toml").write_text(SETTINGS.format(run=run.pk))
    done = subprocess.run(
        [
            Path(sys.executable).with_name("schemathesis"),
            *("run", f"{server.address}/api/v1/schema/", "--checks", "not_a_server_error", "--mode", "all"),
            *("--header", f"Authorization: Bearer {Token(user=admin_user).issue()}", "--phases", "fuzzing"),
            *("--max-examples", EXAMPLES, "--seed", "1", "--generation-database", "none"),
            *("--suppress-health-check", "all", "--request-timeout", "120"),
        ],
        cwd=same_database.home,
        capture_output=True,
        encoding="utf-8",
    )
    assert done.returncode == 0, done.stdout + done.stderr + server.log.read_text("utf-8")
    assert "Traceback" not in server.log.read_text("utf-8")
    assert "Tested: " in done.stdout
