from typing import Any

from rest_framework import serializers
from rest_framework.pagination import PageNumberPagination
from rest_framework.request import Request


class Pages(PageNumberPagination):
    page_size = 100
    max_page_size = 1000

    def _asked(self, request: Request, name: str, most: int | None = None) -> int | None:
        """DRF would pass over a bad number in silence."""
        if name not in request.query_params:
            return None
        try:
            return serializers.IntegerField(min_value=1, max_value=most).run_validation(request.query_params[name])
        except serializers.ValidationError as error:
            raise serializers.ValidationError({name: error.detail}) from None

    def get_page_size(self, request: Request) -> int | None:
        return self._asked(request, "page_size", self.max_page_size) or self.page_size

    def get_page_number(self, request: Request, paginator: Any) -> int:
        return self._asked(request, "page") or 1

    def get_schema_operation_parameters(self, view: Any) -> list[dict[str, Any]]:
        whole = {"type": "integer", "minimum": 1}
        schemas = {"page": whole, "page_size": whole | {"maximum": self.max_page_size, "default": self.page_size}}
        return [{"name": name, "in": "query", "required": False, "schema": schema} for name, schema in schemas.items()]


class ValuePages(Pages):
    page_size = 5000  # every state of EQ-5D-5L on one page
    max_page_size = 100_000
