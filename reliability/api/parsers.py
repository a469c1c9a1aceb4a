from collections.abc import Mapping
from typing import IO, Any

from rest_framework.parsers import JSONParser

from components.schema import limits
from components.schema.problems import BadValueError
from reliability.exchange.decoding import decode
from reliability.exchange.files import check_size, file_refused
from reliability.exchange.json_format import load_json


class StrictJSONParser(JSONParser):
    """Reads a request as a JSON file is read, so a repeated field is refused and not dropped."""

    def parse(
        self, stream: IO[Any], media_type: str | None = None, parser_context: Mapping[str, Any] | None = None
    ) -> Any:
        data = stream.read(limits.FILE_BYTES + 1)
        check_size("JSON", len(data))
        try:
            return load_json(decode(data))
        except BadValueError as error:
            raise file_refused("JSON", error.message) from None
