from django.http import HttpResponse

from bidding import proofs
from cases.selectors import case_for
from groundwork.api import Call, Endpoint, operation
from groundwork.pages import Visit, download, page
from groundwork.roles import AUDITORS
from losses.replay.exporting import export_for
from members.models import User


def _file(user: User, case_id: int) -> HttpResponse:
    case = case_for(user, case_id)
    return download(proofs.as_file(export_for(user, case)), f"case-{case.reference}.json")


@page(AUDITORS)
def export(request: Visit, case_id: int) -> HttpResponse:
    return _file(request.user, case_id)


class Export(Endpoint):
    @operation("export_case", AUDITORS, file=True)
    def get(self, request: Call, case_id: int) -> HttpResponse:
        """Download a whole case, as a signed file for `replay_case`"""
        return _file(request.user, case_id)
