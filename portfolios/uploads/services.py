from typing import Any

from django.conf import settings
from django.db import transaction
from django.utils.translation import gettext as _

from cases.models import Case
from cases.services import take_case
from groundwork import live
from groundwork.refusals import OutOfOrder, reading
from groundwork.roles import STAFF, require_role
from members.models import User
from portfolios.models import Upload
from portfolios.services import Loaded, store_portfolio
from portfolios.uploads import checking, jobs
from tables.limits import MAX_BYTES

MOST_WAITING = 20


def start_upload(*, actor: User, case: Case, file: bytes) -> Upload:
    require_role(actor, STAFF)
    values: dict[str, Any] = {"file": file}
    # The reader refuses a file past the limit without looking into it.
    if not settings.UPLOAD_INLINE_BYTES < len(file) <= MAX_BYTES:
        with reading("file"):
            values = checking.check(case, file)
    with transaction.atomic():
        case = take_case(case, actor)
        if case.uploads.count() >= MOST_WAITING:
            message = _("%(count)s files of this case are waiting. Load or discard one first.")
            raise OutOfOrder("too_many_uploads", message % {"count": MOST_WAITING})
        upload = Upload.objects.create(case=case, uploader=actor, **values)
        if upload.state == Upload.State.QUEUED:
            jobs.send_on_commit(upload.pk)
        live.tell([live.OVERSEERS], case_id=case.pk)
    return upload


@transaction.atomic
def confirm_upload(*, actor: User, upload: Upload, **details: Any) -> Loaded:
    """Stores what the preview showed. The upload is used up, so confirming twice loads once."""
    upload = _take(upload, actor)
    if upload.state != Upload.State.CHECKED:
        message = _("Only a file that has passed every check can be loaded. This one: %(state)s.")
        raise OutOfOrder("upload_not_checked", message % {"state": upload.get_state_display()})
    content = checking.unpack(upload)
    loaded = store_portfolio(actor=actor, case=upload.case, content=content, **details)
    upload.delete()
    return loaded


@transaction.atomic
def discard_upload(*, actor: User, upload: Upload) -> None:
    _take(upload, actor).delete()
    live.tell([live.OVERSEERS], case_id=upload.case_id)


def _take(upload: Upload, actor: User) -> Upload:
    case = take_case(upload.case, actor)
    if not (fresh := case.uploads.defer("file").filter(pk=upload.pk).first()):
        raise OutOfOrder("upload_gone", _("This file has been loaded or discarded already."))
    return fresh
