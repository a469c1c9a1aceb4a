from typing import Any

from rest_framework import serializers

from calculations.engine.figures import Status
from calculations.engine.indicators import ITEM_INDICATORS
from calculations.engine.methods import method_keys, method_named
from calculations.engine.studies.sweep import Sweep
from calculations.engine.verdicts import Assumption, Verdict
from calculations.models import Requirement, RequirementResult, Run, RunWarning, Study, SubjectResult
from calculations.presentation.assumptions import worded_outcome
from calculations.results import details_to_json, notes_to_json, warning_to_json
from components.api.serializers import RecordSerializer, field_of, object_schema
from components.schema.choices import CalculationModel

LEFT_OUT_HELP = "The studies that have no results, because they run only on request or need one that does."

_FIGURE = {"oneOf": [{"type": "number"}, {"type": "boolean"}], "nullable": True}
_NOTE = {
    "type": "object",
    "properties": {
        "status": {"type": "string", "enum": list(map(str, Status))},
        "reason": {"type": "string"},
        "lower": {"type": "number"},
        "upper": {"type": "number"},
    },
}
_MODELS = list(map(str, CalculationModel))
_RESTS_ON = {
    "type": "object",
    "properties": {
        "assumption": {"type": "string", "enum": list(map(str, Assumption))},
        "items": {"type": "array", "items": {"type": "string"}},
        "item_count": {"type": "integer", "description": "A long list of items is cut short; this counts them all."},
        "turns_at": {"type": "number", "nullable": True, "description": "The β, q or test interval that turns it."},
        "message": {"type": "string"},
    },
}
_VALUES = {
    "type": "object",
    "properties": {
        key: _FIGURE | {"description": f"{indicator.symbol}, {indicator.name}"}
        for key, indicator in ITEM_INDICATORS.items()
    },
    "additionalProperties": _FIGURE,
}


def codes_field(help_text: str, **options: Any) -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField(), help_text=help_text, **options)


def _by_name(schema: dict[str, Any]) -> dict[str, Any]:
    return {"type": "object", "additionalProperties": schema}


def _parameters_schema(key: str) -> dict[str, Any]:
    method = method_named(key)
    return object_schema(method.parameters) | {"title": key, "description": str(method.summary)}


class RequirementSerializer(RecordSerializer):
    model = Requirement


class StudySerializer(RecordSerializer):
    model = Study

    parameters = field_of({"anyOf": [_parameters_schema(key) for key in method_keys()]}, required=True)
    sweep = field_of(object_schema(Sweep))


class RunOptionsSerializer(serializers.Serializer[Any]):
    study = codes_field("Also calculate this study, which runs only on request. May be repeated.", default=list)
    all_studies = serializers.BooleanField(default=False, help_text="Also calculate all that run only on request.")


class RunSerializer(serializers.ModelSerializer[Run]):
    project = serializers.CharField(source="project.code")
    verdict = serializers.ChoiceField(list(map(str, Verdict)), allow_null=True)
    model = serializers.ChoiceField(_MODELS)
    rests_on_count = serializers.IntegerField(
        allow_null=True, help_text="How many met requirements rest on an assumption; null if none was tried."
    )
    progress = serializers.FloatField(help_text="From 0 to 1.")
    stale = serializers.BooleanField(help_text="Whether the project or its parts have changed since.")
    error = serializers.CharField(allow_null=True, help_text="Why it failed.")

    baseline = serializers.CharField(source="baseline_name", allow_null=True, help_text="Its name, if it is approved.")
    requested_studies = codes_field("The studies on request that it calculates.")
    kept_studies = serializers.DictField(
        child=serializers.IntegerField(),
        help_text="The studies on request whose results it keeps, each with the id of the run that calculated it.",
    )
    left_out_studies = codes_field(LEFT_OUT_HELP)

    class Meta:
        model = Run
        fields = [
            *("id", "project", "status", "progress", "stale", "verdict", "error", "baseline", "mission_time"),
            *("model", "rests_on_count"),
            *("revision", "input_hash", "version", "requested_by", "requested_at", "finished_at"),
            *("requested_studies", "kept_studies", "left_out_studies"),
        ]

    def to_representation(self, instance: Run) -> dict[str, Any]:
        return super().to_representation(instance) | {
            "verdict": instance.verdict or None,
            "baseline": instance.baseline_name or None,
        }


class SubjectResultSerializer(serializers.Serializer[SubjectResult]):
    code = serializers.CharField()
    name = serializers.CharField(allow_blank=True)
    kind = serializers.CharField()
    values = field_of(_VALUES, required=True)
    notes = field_of(_by_name(_NOTE), required=True)
    details = field_of(_by_name({}), required=True)

    def to_representation(self, instance: SubjectResult) -> dict[str, Any]:
        figures = instance.figures()
        heading = {"code": instance.code, "name": instance.name, "kind": instance.kind}
        return heading | {
            "values": figures.values,
            "notes": notes_to_json(figures),
            "details": details_to_json(figures),
        }


class RequirementResultSerializer(serializers.Serializer[RequirementResult]):
    code = serializers.CharField()
    subject = serializers.CharField()
    indicator = serializers.CharField()
    min = serializers.FloatField(allow_null=True)
    max = serializers.FloatField(allow_null=True)
    value = field_of(_FIGURE)
    verdict = serializers.ChoiceField(list(map(str, Verdict)))
    margin = serializers.FloatField(allow_null=True, help_text="The distance to the nearer limit; negative if unmet.")
    margin_ratio = serializers.FloatField(allow_null=True, help_text="How many times better than that limit.")
    note = field_of(_NOTE)
    rests_on = field_of({"type": "array", "items": _RESTS_ON, "nullable": True})

    def to_representation(self, instance: RequirementResult) -> dict[str, Any]:
        return worded_outcome(instance.outcome())


class WarningSerializer(serializers.Serializer[RunWarning]):
    id = serializers.CharField()
    subject = serializers.CharField()
    message = serializers.CharField()

    def to_representation(self, instance: RunWarning) -> dict[str, Any]:
        return warning_to_json(instance.warning())


class ResultsSerializer(serializers.Serializer[Any]):
    """All the results of a run."""

    model = serializers.ChoiceField(_MODELS)
    items = field_of(_by_name(_VALUES), required=True)
    studies = field_of(_by_name(_by_name(_FIGURE)), required=True)
    notes = field_of(_by_name(_by_name(_NOTE)), required=True)
    details = field_of(_by_name(_by_name({})), required=True)
    requirements = RequirementResultSerializer(many=True)
    warnings = WarningSerializer(many=True)
