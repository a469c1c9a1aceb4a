"""Files as responses."""

from django.http import HttpResponse
from django.utils.http import content_disposition_header

from calculations.schema.registry import SECTIONS
from calculations.services.snapshots import stored_document
from components.messages import _, excerpt, listed
from components.models import Project
from reliability.exchange.files import file_bytes, file_refused

# The system's own table differs from one machine to the next.
_CONTENT_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "docx": "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
    "html": "text/html; charset=utf-8",
    "json": "application/json",
    "pdf": "application/pdf",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "xml": "application/xml",
    "yaml": "application/yaml",
}


def download(name: str, data: bytes) -> HttpResponse:
    content_type = _CONTENT_TYPES.get(name.rpartition(".")[2], "application/octet-stream")
    return HttpResponse(data, content_type, headers={"Content-Disposition": content_disposition_header(True, name)})


def project_download(project: Project, ending: str, section: str) -> HttpResponse:
    name = f"{project.code}.{ending}"
    if section not in SECTIONS:
        raise file_refused(
            name, _("must be one of {options}, not “{value}”", options=listed(SECTIONS), value=excerpt(section))
        )
    return download(name, file_bytes(name, stored_document(project), section))


def template_download() -> HttpResponse:
    from reliability.exchange.sheets.writing import workbook_bytes

    return download("relidb-template.xlsx", workbook_bytes({}, is_template=True))
