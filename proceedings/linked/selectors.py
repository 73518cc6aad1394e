from django.db.models import Exists, OuterRef, QuerySet
from django.shortcuts import get_object_or_404

from bidding.models import Lot, Round
from bidding.selectors import known_lot, rounds_for
from cases.models import Case
from members.models import User
from proceedings.linked.models import Certificate, Link


def links_for(user: User) -> QuerySet[Link]:
    links = Link.objects.select_related("ccp", "service")
    return links if user.oversees else links.filter(ccp=user.member_id or 0)


def link_for(user: User, link_id: int) -> Link:
    return get_object_or_404(links_for(user), pk=link_id)


def default_of(link: Link) -> Case | None:
    """The linked CCP's own."""
    return (
        Case.objects.permanent_defaults().filter(defaulter=link.ccp, service=link.service).first()
    )


def certificates_for(user: User) -> QuerySet[Certificate]:
    later = Certificate.objects.filter(link=OuterRef("link"), pk__gt=OuterRef("pk"))
    visible = Certificate.objects.filter(link__in=links_for(user))
    return visible.annotate(replaced=Exists(later)).select_related("link__ccp", "link__service")


def certificate_for(user: User, certificate_id: int) -> Certificate:
    return get_object_or_404(certificates_for(user), pk=certificate_id)


def linked_round(user: User, round_id: int) -> Round:
    return get_object_or_404(rounds_for(user), pk=round_id, case__kind=Case.Kind.LINKED)


def linked_lot(user: User, lot_id: int) -> Lot:
    linked_round(user, (lot := known_lot(user, lot_id)).round_id)
    return lot
