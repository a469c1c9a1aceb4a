from django_filters import rest_framework as filters

from calculations.engine.verdicts import Verdict
from calculations.models.runs import JobStatus
from components.api.filters import RecordFilter


class RequirementFilter(RecordFilter):
    subject = filters.CharFilter()
    indicator = filters.CharFilter()


class StudyFilter(RecordFilter):
    method = filters.CharFilter()


class RunFilter(filters.FilterSet):  # type: ignore[misc]
    status = filters.ChoiceFilter(choices=JobStatus.choices)


class SubjectResultFilter(filters.FilterSet):  # type: ignore[misc]
    code = filters.CharFilter()
    kind = filters.CharFilter()
    parent = filters.CharFilter()


class RequirementResultFilter(filters.FilterSet):  # type: ignore[misc]
    code = filters.CharFilter()
    subject = filters.CharFilter()
    verdict = filters.ChoiceFilter(choices=[(verdict, verdict) for verdict in map(str, Verdict)])


class WarningFilter(filters.FilterSet):  # type: ignore[misc]
    id = filters.CharFilter("identifier")
    subject = filters.CharFilter()
