from typing import Any

from django.utils.translation import gettext
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser

from cases.selectors import case_for
from groundwork.api import Call, Endpoint, operation
from groundwork.roles import STAFF
from groundwork.serializers import ModelSerializer, Serializer
from portfolios.api import FileInput, LoadedSerializer, PortfolioDetails
from portfolios.models import Upload
from portfolios.selectors import upload_for, uploads_for
from portfolios.services import Loaded
from portfolios.uploads import checking, services


class FileProblemSerializer(Serializer):
    sheet = serializers.CharField(allow_null=True)
    row = serializers.IntegerField(allow_null=True)
    column = serializers.CharField(allow_null=True)
    message = serializers.SerializerMethodField()

    def get_message(self, problem: Any) -> str:
        return problem.render(gettext)


class UploadSerializer(ModelSerializer):
    problems = serializers.SerializerMethodField(help_text="Errors if it failed, or warnings.")

    class Meta:
        model = Upload
        fields = ("id", "case", "uploaded_at", "state", "rows_read", "preview", "problems")

    @extend_schema_field(FileProblemSerializer(many=True))
    def get_problems(self, upload: Upload) -> Any:
        return FileProblemSerializer(checking.problems_of(upload), many=True).data


class Uploads(Endpoint):
    parser_classes = [MultiPartParser]

    @operation("list_uploads", STAFF, answer=UploadSerializer, many=True)
    def get(self, request: Call, case_id: int) -> Any:
        """List a case's portfolio files that are not loaded yet"""
        return uploads_for(request.user).filter(case=case_for(request.user, case_id))

    @operation("start_upload", STAFF, body=FileInput, answer=UploadSerializer, status=202)
    def post(self, request: Call, case_id: int, file: bytes) -> Upload:
        """Have a portfolio file checked

        A small file is checked at once. Otherwise ask until `state` is `checked` or `failed`.
        """
        case = case_for(request.user, case_id)
        return services.start_upload(actor=request.user, case=case, file=file)


class OneUpload(Endpoint):
    @operation("get_upload", STAFF, answer=UploadSerializer)
    def get(self, request: Call, upload_id: int) -> Upload:
        """Read an upload's progress, or what was understood of it"""
        return upload_for(request.user, upload_id)

    @operation("discard_upload", STAFF)
    def delete(self, request: Call, upload_id: int) -> None:
        """Discard an upload"""
        services.discard_upload(actor=request.user, upload=upload_for(request.user, upload_id))


class Confirmation(Endpoint):
    @operation("confirm_upload", STAFF, body=PortfolioDetails, answer=LoadedSerializer, status=201)
    def post(self, request: Call, upload_id: int, **details: Any) -> Loaded:
        """Load what the preview shows"""
        upload = upload_for(request.user, upload_id)
        return services.confirm_upload(actor=request.user, upload=upload, **details)
