"""The words that people put in headers. A field's own name always serves; the first Russian word is exported."""

from functools import cache

from calculations.engine.indicators import ITEM_INDICATORS
from calculations.schema.project_file import SECTIONS
from components.messages import _
from components.schema.classification import ClassificationSpec
from components.schema.projects import ProjectSpec
from components.schema.spec import RecordSpec
from components.schema.values import Code, Value
from reliability.exchange.sheets.header_text import folded

OUTLINE = "outline"

_WORDS = {
    "code": "код | обозначение | поз обозначение | позиционное обозначение | шифр | идентификатор | id | ref | tag | "
    "reference | designator | designation | item code | item id | код элемента",
    OUTLINE: "№ | № п/п | № пп | n п/п | п/п | номер | поз | позиция | no | # | number | wbs | outline number | "
    "item no",
    "name": "наименование | название | имя | элемент | изделие | компонент | наименование элемента | "
    "наименование изделия | title | item | item name | component | component name | element | equipment",
    "description": "описание | примечание | примечания | комментарий | note | notes | comment | comments | remarks",
    "kind": "вид | тип | уровень | вид элемента | тип элемента | type | level | item type | item kind",
    "parent": "входит в | родитель | входит в состав | куда входит | в составе | код родителя | родительский элемент | "
    "parent code | parent id | parent item | part of | belongs to",
    "part": "типовой элемент | деталь | модель | артикул | код детали | part number | part no | part code | model",
    "manufacturer": "изготовитель | производитель | maker | vendor",
    "source": "источник | источник данных | основание | data source",
    "failure_rate": "интенсивность отказов | интенсивность отказа | интенсивность | инт отказов | лямбда | λ | λэ | "
    "λi | "
    "λ0 | lambda | rate | fr | fail rate | rate of failure",
    "mtbf": "наработка на отказ | наработка до отказа | наработка между отказами | t0 | to | mttf | "
    "time between failures | time to failure",
    "repair_time": "время восстановления | время ремонта | tв | tb | mttr | time to repair | time to restore | repair",
    "repair_rate": "интенсивность восстановления | μ | mu",
    "bit_coverage": "полнота контроля | охват контролем | полнота | η | coverage | test coverage | diagnostic coverage",
    "bit_group": "снимаемых единиц | g | ambiguity group",
    "quantity": "кол-во | количество | кол | колич | число | n | qty | count | units | quantity installed | "
    "к-во | число элементов | количество элементов | кол-во элементов | pcs",
    "required": "требуется | необходимо | требуемое количество | нужно | k | needed | units required | required "
    "units | "
    "qty required | required quantity | min required",
    "standby_factor": "коэффициент нагрузки резерва | α",
    "repair_crews": "ремонтных бригад | бригад | бригады | crews",
    "common_cause": "доля отказов по общей причине | β | beta | beta factor | ccf",
    "contour_type": "тип контура",
    "needs": "условие работы | условие работоспособности | зависит от | depends on",
    "threshold": "порог | wдоп",
    "weight": "вес функции | вес | весовой коэффициент",
    "required_probability": "допустимая вероятность | pдоп",
    "partial_efficiency": "эффективность при частичном отказе",
    "failure_criterion": "критерий отказа",
    "details": "найти сечения",
    "test_interval": "период контроля | периодичность контроля | интервал проверки | период проверки | test period",
    "self_evident": "явный отказ",
    "task_time": "время задачи | время выполнения задачи",
    "task_rate": "интенсивность задач",
    "error_rate": "интенсивность ошибок",
    "repair_model": "модель восстановления",
    "repair_time_limit": "допустимое время восстановления",
    "maintenance_time": "продолжительность то | время то",
    "maintenance_interval": "периодичность то | период то",
    "mission_time": "время работы",
    "designation": "обозначение документа",
    "organisation": "организация | organization",
    "signatories": "подписи",
    "method": "метод",
    "parameters": "параметры",
    "sweep": "перебор",
    "subject": "объект | applies to",
    "indicator": "показатель | metric",
    "min": "не менее | минимум | мин | minimum | at least",
    "max": "не более | максимум | макс | maximum | at most",
    "site": "объект эксплуатации | площадка | место эксплуатации | location",
    "period": "период наблюдения | период",
    "unit_hours": "суммарная наработка | наработка | exposure | operating hours | operating time | hours",
    "failures": "отказов | отказы | число отказов | количество отказов | кол-во отказов | failed | failure count",
    "repair_hours": "суммарное время восстановления | downtime | total repair time",
    "maintenance_hours": "суммарное время то | total maintenance time",
}
# Where a word means something else than it does among items.
_IN_SECTION = {
    "parts": {"code": _WORDS["part"] + " | part"},
    "requirements": {"subject": "элемент | item | element"},
    "field_records": {
        "part": "элемент | изделие | item | component",
        "site": "объект",
        "repair_hours": "время восстановления",
    },
}
_SHEET_NAMES = {
    "project": "проект",
    "parts": "каталог | детали | типовые элементы | catalogue | catalog",
    "items": "состав | элементы | структура",
    "studies": "исследования",
    "requirements": "требования",
    "field_records": "эксплуатация | данные эксплуатации | field data",
}

SPEC_CLASSES: dict[str, type[RecordSpec]] = {"project": ProjectSpec, **SECTIONS}


def _split(words: str) -> list[str]:
    return [word.strip() for word in words.split("|") if word.strip()]


@cache
def fields_of(section: str) -> dict[str, Value]:
    kinds = dict(SPEC_CLASSES[section].value_kinds())
    return (
        kinds | ClassificationSpec.value_kinds() | {OUTLINE: Code(_("outline number"))} if section == "items" else kinds
    )


@cache
def words_of(section: str) -> dict[str, str]:
    """Each folded word with its field, the longest first."""
    words: dict[str, str] = {}
    for table in (_WORDS, _IN_SECTION.get(section, {}), {field: field for field in fields_of(section)}):
        words |= {folded(word): field for field in fields_of(section) for word in _split(table.get(field, ""))}
    return dict(sorted(words.items(), key=lambda pair: -len(pair[0])))


def section_named(sheet: str) -> str | None:
    name = folded(sheet)
    return next((key for key, words in _SHEET_NAMES.items() if name in map(folded, [key, *_split(words)])), None)


def exported_name(key: str, language: str) -> str:
    """Of a field or of a section."""
    words = _split(_WORDS.get(key) or _SHEET_NAMES.get(key) or "")
    return words[0].capitalize().replace(" то", " ТО") if language == "ru" and words else key


def indicator_key(typed: str) -> str:
    """An item's indicator may be given by its symbol."""
    return {folded(found.symbol): key for key, found in ITEM_INDICATORS.items()}.get(folded(typed), typed)
