from typing import Any

from groundwork.api import Call, Endpoint, operation
from groundwork.roles import STAFF
from groundwork.serializers import ModelSerializer
from members.mailing.models import Mail
from members.mailing.selectors import undelivered


class UndeliveredMailSerializer(ModelSerializer):
    class Meta:
        model = Mail
        fields = ("id", "to", "queued_at", "state", "attempts", "error")


class UndeliveredMail(Endpoint):
    @operation("list_undelivered_mail", STAFF, answer=UndeliveredMailSerializer, many=True)
    def get(self, request: Call) -> Any:
        """List the mail that is overdue, or failed in the last week"""
        return undelivered()
