from typing import Any, cast

from django.contrib.auth.models import AnonymousUser
from django.http import HttpResponse
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser

from groundwork import scans
from groundwork.api import Call, Endpoint, operation
from groundwork.roles import MEMBERS, OVERSEERS, STAFF, Roles
from groundwork.serializers import ModelSerializer, ReasonInput, RowId, Serializer
from members.models import User
from members.paperwork import blanks, filing, reviewing, selectors
from members.paperwork.kinds import KINDS, Values
from members.paperwork.models import Paper
from members.paperwork.strangers import limited
from oversight.api import ProposalSerializer
from oversight.models import Proposal


class Stranger(AnonymousUser):
    role = "anyone"


ANYONE = cast(Roles, frozenset({Stranger.role}))


class PaperSerializer(ModelSerializer):
    number = serializers.CharField(source="__str__")
    kind = serializers.CharField(source="kind_code")
    check_code = serializers.CharField()

    class Meta:
        model = Paper
        fields = (
            *("id", "number", "kind", "member", "state", "reason"),
            *("values", "check_code", "scan", "filed_at"),
        )


class FollowedPaperSerializer(PaperSerializer):
    key = serializers.CharField(help_text="Secret. It opens the form, here and on its page.")
    page = serializers.CharField(source="secret_url")

    class Meta:
        model = Paper
        fields = (*PaperSerializer.Meta.fields, "key", "page")


class PaperValuesInput(Serializer):
    values = serializers.DictField(help_text="As `GET /form-kinds/` describes them.")


class KeyQuery(Serializer):
    key = serializers.CharField(
        default="",
        help_text="The form's secret `key`. To fill one in by invitation, the invitation's.",
    )


class ScanInput(Serializer):
    file = scans.Scan()


class PaperReviewInput(Serializer):
    scan = RowId(help_text="The form's `scan` when you looked at it.")


class BlankFieldSerializer(Serializer):
    name = serializers.CharField()
    rows = serializers.CharField(help_text="The list in whose rows it stands, if any.")
    title = serializers.CharField()
    is_required = serializers.BooleanField()
    choices = serializers.ListField(child=serializers.CharField())


class FormKindSerializer(Serializer):
    code = serializers.CharField()
    annex = serializers.CharField()
    title = serializers.CharField()
    is_public = serializers.BooleanField()
    values = BlankFieldSerializer(many=True)


class PublicEndpoint(Endpoint):
    authentication_classes = ()
    permission_classes = ()

    def perform_authentication(self, request: Any) -> None:
        request.user = Stranger()


class FormKinds(PublicEndpoint):
    @operation("list_form_kinds", ANYONE, answer=FormKindSerializer, many=True)
    def get(self, request: Call) -> Any:
        """List the kinds of form, with their fields"""
        return [
            {
                "code": kind.code,
                "annex": kind.annex,
                "title": kind.title,
                "is_public": bool(kind.reply_to),
                "values": [
                    {
                        "name": name,
                        "rows": rows,
                        "title": field.label,
                        "is_required": field.required,
                        "choices": [value for value, _ in getattr(field, "choices", ()) if value],
                    }
                    for rows, name, field in blanks.fields_of(kind)
                ],
            }
            for kind in KINDS.values()
        ]


class Papers(Endpoint):
    @operation("list_forms", MEMBERS | OVERSEERS, answer=PaperSerializer, many=True)
    def get(self, request: Call) -> Any:
        """List filled-in forms, newest first"""
        return selectors.papers_for(request.user)


class Review(Endpoint):
    @operation("review_form", STAFF, body=PaperReviewInput, answer=ProposalSerializer, status=201)
    def post(self, request: Call, paper_id: int, scan: int) -> Proposal:
        """Find a form in order, which proposes its approval"""
        paper = selectors.paper_for(request.user, paper_id)
        return reviewing.review(actor=request.user, paper=paper, scan=scan)


class Return(Endpoint):
    @operation("send_form_back", STAFF, body=ReasonInput, answer=PaperSerializer)
    def post(self, request: Call, paper_id: int, reason: str) -> Paper:
        """Send a form back to its filer"""
        paper = selectors.paper_for(request.user, paper_id)
        return reviewing.send_back(actor=request.user, paper=paper, reason=reason)


def filers_endpoints(*, public: bool) -> tuple[type[Endpoint], type[Endpoint], type[Endpoint]]:
    """The same operations behind either door: filling in, one form, and its scan."""
    base: Any = PublicEndpoint if public else Endpoint
    noun = "public_form" if public else "form"
    filers, readers = (ANYONE, ANYONE) if public else (MEMBERS, MEMBERS | OVERSEERS)
    answer = FollowedPaperSerializer if public else PaperSerializer

    query = KeyQuery if public else None

    def actor(request: Call) -> User | None:
        return None if public else request.user

    def found(request: Call, key: str = "", paper_id: int = 0) -> Paper:
        return (
            selectors.paper_behind(key) if public else selectors.paper_for(request.user, paper_id)
        )

    class Filing(base):
        @operation(
            f"fill_in_{noun}", filers, query=query, body=PaperValuesInput, answer=answer, status=201
        )
        def post(self, request: Call, kind: str, values: Values, key: str = "") -> Paper:
            """Fill in a form. Print it from its page, and then send its sealed scan"""
            wanted, guest = selectors.blank_for(actor(request), kind, key)
            with limited(request, actor(request)):
                return filing.fill_in(actor=actor(request), kind=wanted, values=values, guest=guest)

    class OnePaper(base):
        @operation(f"get_{noun}", readers, query=query, answer=answer)
        def get(self, request: Call, **address: Any) -> Paper:
            """Read a form and its stage"""
            return found(request, **address)

        @operation(f"correct_{noun}", filers, query=query, body=PaperValuesInput, answer=answer)
        def put(self, request: Call, values: Values, **address: Any) -> Paper:
            """Correct a form that is not yet sent, or was sent back"""
            paper = found(request, **address)
            with limited(request, actor(request)):
                return filing.correct(actor=actor(request), paper=paper, values=values)

        @operation(f"withdraw_{noun}", filers, query=query)
        def delete(self, request: Call, **address: Any) -> None:
            """Withdraw a form"""
            filing.withdraw(actor=actor(request), paper=found(request, **address))

    class PaperScan(base):
        parser_classes = [MultiPartParser]

        @operation(f"get_{noun}_scan", readers, query=query, file=True)
        def get(self, request: Call, **address: Any) -> HttpResponse:
            """Download a form's sealed scan"""
            paper = found(request, **address)
            return scans.serve(selectors.scan_of(paper), str(paper))

        @operation(f"submit_{noun}", filers, query=query, body=ScanInput, answer=answer)
        def post(self, request: Call, file: bytes, **address: Any) -> Paper:
            """Send a form to the CCP with its sealed scan"""
            paper = found(request, **address)
            with limited(request, actor(request)):
                return filing.submit(actor=actor(request), paper=paper, file=file)

    return Filing, OnePaper, PaperScan
