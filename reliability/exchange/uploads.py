"""An uploaded file in stages: previewed as often as its options change, and then imported once."""

import io
import threading
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.core.files.uploadedfile import UploadedFile
from django.db import connection, transaction
from django.db.models import F, QuerySet
from django.utils import timezone, translation

from calculations.engine.progress import Progress
from calculations.jobs.queue import MOST_ATTEMPTS, wake_workers
from components.messages import _
from components.models import Change
from components.schema.problems import InputRefusedError, Problem
from components.services.editing import Actor
from reliability.exchange.files import check_size, parse_file
from reliability.exchange.importing import import_project
from reliability.exchange.sheets.corrections import Corrections
from reliability.exchange.source import Source
from reliability.models import Upload

# Up to this size, unpacked, a file is dealt with at once and needs no worker.
QUICK_BYTES = 400_000
_KEPT_FOR = timedelta(days=7)
_READING_SHARE = 0.4
_HEARTBEAT_SECONDS = 1.0


def receive(user: Any, file: "UploadedFile[bytes]", **options: Any) -> Upload:
    """`options` are fields of `Upload`."""
    name = str(file.name)[-255:]
    check_size(name, file.size or 0)
    Upload.objects.filter(created_at__lt=timezone.now() - _KEPT_FOR).delete()
    upload = Upload.objects.create(user=user, name=name, data=file.read(), status=Upload.Status.REFUSED)
    return submit(upload, **options)


def submit(upload: Upload, **options: Any) -> Upload:
    """Preview or import it with these options, unless it is being dealt with or is imported already."""
    waiting = Upload.objects.filter(pk=upload.pk, status__in=(Upload.Status.PREVIEWED, Upload.Status.REFUSED))
    fresh = {
        "status": Upload.Status.QUEUED,
        "attempts": 0,
        "progress": 0,
        "previewed": "",
        "language": translation.get_language(),
    }
    if waiting.update(**fresh | options):
        if _unpacked_size(bytes(upload.data)) <= QUICK_BYTES:
            work_on_uploads(Upload.objects.filter(pk=upload.pk))
        else:
            transaction.on_commit(lambda: wake_workers(1))
    return Upload.objects.defer("data").get(pk=upload.pk)


def accept(upload: Upload) -> Upload:
    if upload.status != Upload.Status.PREVIEWED or not upload.report:
        return upload
    return submit(upload, dry_run=False, previewed=upload.report["digest"])


def work_on_uploads(uploads: QuerySet[Upload]) -> bool:
    """Deal with the oldest that is waiting, or whose worker was lost. False if there was none."""
    silent_since = timezone.now() - timedelta(seconds=settings.WORKER_LOST_SECONDS)
    waiting = uploads.filter(status=Upload.Status.QUEUED) | uploads.filter(
        status=Upload.Status.RUNNING, heartbeat__lt=silent_since
    )
    if not waiting.exists():
        return False
    with transaction.atomic():
        # One that is being written stays locked, so it is not taken for lost however long that lasts.
        upload = waiting.select_for_update(skip_locked=True).order_by("id").first()
        if upload is None:
            return False
        claim = {"status": Upload.Status.RUNNING, "attempts": F("attempts") + 1, "heartbeat": timezone.now()}
        Upload.objects.filter(pk=upload.pk).update(**claim)
    ours = Upload.objects.filter(pk=upload.pk, status=Upload.Status.RUNNING, attempts=upload.attempts + 1)
    with translation.override(upload.language):
        try:
            _import(upload, _read(upload, ours), ours)
        except InputRefusedError as refusal:
            problems = [problem.to_json() for problem in refusal.problems]
            ours.update(status=Upload.Status.REFUSED, problems=problems, report=None)
    return True


def _read(upload: Upload, ours: QuerySet[Upload]) -> Source:
    if upload.attempts >= MOST_ATTEMPTS:
        raise InputRefusedError(
            [Problem("file", upload.name, "", _("its worker was lost {count} times", count=upload.attempts))]
        )
    with _beating(ours) as progress:
        source = parse_file(upload.name, bytes(upload.data), Corrections(**upload.corrections), progress)
    ours.update(heartbeat=timezone.now(), progress=_READING_SHARE, layout=source.layout)
    return source


@contextmanager
def _beating(ours: QuerySet[Upload]) -> Iterator[Progress]:
    """Keeps up the heartbeat and the progress from a thread, since a reader can be silent for long."""
    shares, stop = [0.0], threading.Event()

    def beat() -> None:
        while not stop.wait(_HEARTBEAT_SECONDS):
            ours.update(heartbeat=timezone.now(), progress=_READING_SHARE * shares[-1])
        connection.close()

    threading.Thread(target=beat, daemon=True).start()
    try:
        yield shares.append
    finally:
        stop.set()


def _import(upload: Upload, source: Source, ours: QuerySet[Upload]) -> None:
    # The upload's status changes with the data, so a file is never imported twice or by halves.
    with transaction.atomic():
        if not ours.update(progress=1):
            return
        report = import_project(
            Actor.of(upload.user, Change.Channel.IMPORT),
            source,
            code=upload.project_code or None,
            update_parts=upload.update_parts,
            dry_run=upload.dry_run,
            previewed=upload.previewed or None,
        )
        outcome = (
            {"status": Upload.Status.PREVIEWED} if upload.dry_run else {"status": Upload.Status.IMPORTED, "data": b""}
        )
        ours.update(report=report.to_json(), problems=[], **outcome)


def _unpacked_size(data: bytes) -> int:
    try:
        return sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(data)).infolist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return len(data)
