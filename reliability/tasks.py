from celery import shared_task

from calculations.jobs.worker import work_once


@shared_task(name="relidb.work", ignore_result=True)  # type: ignore[untyped-decorator]
def work() -> None:
    """Carries no job of its own, so it is harmless to deliver it twice or to lose it."""
    while work_once():
        pass
