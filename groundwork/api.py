"""The shape of an endpoint: who may call it, what it reads, what it answers, how it refuses."""

from collections.abc import Callable, Sequence
from functools import wraps
from inspect import getdoc
from typing import TYPE_CHECKING, Any

from django.http import Http404, HttpResponse, HttpResponseBase
from django.utils.cache import add_never_cache_headers
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema, inline_serializer
from rest_framework import exceptions, serializers, views
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.pagination import PageNumberPagination
from rest_framework.request import Request
from rest_framework.response import Response

from groundwork.refusals import Refusal
from groundwork.roles import Roles, require_role
from groundwork.serializers import ErrorSerializer, Serializer

if TYPE_CHECKING:
    from members.models import User

SerializerClass = type[serializers.Serializer]


class Call(Request):
    """A request by someone who is authenticated."""

    user: "User"


class OneFormat(DefaultContentNegotiation):
    """The address decides the format. DRF would refuse `Accept: text/csv` on a CSV file."""

    def select_renderer(self, request: Request, renderers: Any, format_suffix: Any = None) -> Any:
        return renderers[0], renderers[0].media_type


class Endpoint(views.APIView):
    content_negotiation_class = OneFormat

    def finalize_response(self, *args: Any, **kwargs: Any) -> Any:
        response = super().finalize_response(*args, **kwargs)
        add_never_cache_headers(response)
        return response


class Pagination(PageNumberPagination):
    page_size = 200


def operation(
    name: str,
    roles: Roles,
    *,
    body: SerializerClass | None = None,
    query: SerializerClass | None = None,
    answer: SerializerClass | None = None,
    many: bool = False,
    file: bool = False,
    status: int = 200,
    parameters: Sequence[OpenApiParameter] = (),
) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Make a method an operation of the API.

    The method gets the validated `body` and `query` as keyword arguments. What it returns goes
    through `answer`, which is thus the allow-list of what the caller sees.
    """

    def decorate(method: Callable[..., Any]) -> Callable[..., Any]:
        @wraps(method)
        def handle(view: Endpoint, request: Call, **kwargs: Any) -> HttpResponseBase:
            require_role(request.user, roles)
            # An operation that takes nothing refuses what it is sent, as it would a misspelling.
            if body or request.data != {}:
                kwargs |= _validated(body, request.data, partial=request.method == "PATCH")
            given = request.query_params.dict()
            if many:
                given.pop("page", None)
            if query or given:
                kwargs |= _validated(query, given)
            result = method(view, request, **kwargs)
            if isinstance(result, HttpResponseBase):
                return result
            if answer is None:
                return HttpResponse(status=204)
            if many:
                pages = Pagination()
                rows: Any = pages.paginate_queryset(result, request)
                return pages.get_paginated_response(answer(rows, many=True).data)
            return Response(answer(result).data, status=status)

        summary, _blank, details = (getdoc(method) or "").partition("\n\n")
        return extend_schema(
            operation_id=name,
            summary=summary,
            description=f"{details}\n\nRoles: {', '.join(sorted(roles))}.".strip(),
            request=body,
            parameters=[
                *parameters,
                *([query] if query else []),
                *([OpenApiParameter("page", int)] if many else []),
            ],
            responses={**_success(name, answer, many, file, status), "4XX": ErrorSerializer},
        )(handle)

    return decorate


def _validated(kind: SerializerClass | None, data: Any, *, partial: bool = False) -> dict[str, Any]:
    serializer = (kind or Serializer)(data=data, partial=partial)
    serializer.is_valid(raise_exception=True)
    return dict(serializer.validated_data)


def _success(
    name: str, answer: SerializerClass | None, many: bool, file: bool, status: int
) -> dict[Any, Any]:
    if file:
        return {(200, "*/*"): OpenApiTypes.BINARY}
    if answer is None:
        return {204: None}
    if not many:
        return {status: answer}
    fields: dict[str, Any] = {
        "count": serializers.IntegerField(),
        "next": serializers.URLField(allow_null=True),
        "previous": serializers.URLField(allow_null=True),
        "results": answer(many=True),
    }
    return {status: inline_serializer(f"{name.title().replace('_', '')}Page", fields)}


def _messages(detail: Any) -> list[str]:
    if isinstance(detail, dict):
        detail = list(detail.values())
    if isinstance(detail, list):
        return [text for item in detail for text in _messages(item)]
    return [str(detail)]


def handle_exception(error: Exception, context: dict[str, Any]) -> Response | None:
    """Every refusal has the same three fields."""
    if isinstance(error, Refusal):
        return Response(error.as_json, status=error.status)
    if isinstance(error, Http404):
        error = exceptions.NotFound(_("There is no such thing, or it is not open to you."))
    response = views.exception_handler(error, context)
    if response is not None and isinstance(error, exceptions.APIException):
        by_field = error.detail if isinstance(error.detail, dict) else {}
        errors = {
            name: _messages(texts) for name, texts in by_field.items() if name != "non_field_errors"
        }
        named = [f"{name}: {' '.join(texts)}" for name, texts in errors.items()]
        response.data = {
            "code": error.default_code,
            "detail": " ".join(named or _messages(error.detail)),
            "errors": errors,
        }
    return response
