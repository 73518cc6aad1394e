"""Several bids in one round, as they come from a file, the API or a confirmation form."""

from collections.abc import Iterable, Sequence

from django.http import HttpResponse
from django.utils.translation import gettext as _

from bidding.models import Lot, Round
from bidding.offers import Offer, check_terms, read_offer
from bidding.prices import Reading
from groundwork import figures
from groundwork.pages import download
from groundwork.refusals import Invalid, reading
from tables.bids import read_bid_file, write_bid_template
from tables.characters import fold
from tables.limits import MAX_PROBLEMS

# A lot's id, and a price and a volume as text. Either may be empty.
Row = tuple[str, str, str]


def _unknown_lot(name: str) -> Invalid:
    return Invalid("unknown_lot", _("This round has no lot “%(lot)s”.") % {"lot": name[:60]})


def read_rows(offered: Sequence[Lot], rows: Iterable[Row]) -> list[Reading]:
    lots, readings = {str(lot.pk): lot for lot in offered}, []
    for number, (lot_id, price, volume) in enumerate(rows, 1):
        try:
            if lot_id not in lots:
                raise _unknown_lot(lot_id)
            readings.append(Reading(lots[lot_id], read_offer(lots[lot_id], price, volume)))
        except Invalid as refusal:
            text = _("Bid %(number)s: %(cause)s") % {"number": number, "cause": refusal.message}
            raise Invalid(refusal.code, text, field="bids") from refusal
    return readings


def pack(readings: Sequence[Reading]) -> str:
    """For a hidden field, as `LOT:PRICE:VOLUME` with spaces between."""
    return " ".join(
        f"{each.lot.pk}:{'' if each.offer.price is None else figures.exact(each.offer.price)}"
        f":{each.offer.volume or ''}"
        for each in readings
    )


def unpack(offered: Sequence[Lot], packed: str) -> list[Reading]:
    rows = [(*word.split(":"), "", "")[:3] for word in packed.split()]
    return read_rows(offered, [(lot, price, volume) for lot, price, volume in rows])


def read_file(offered: Sequence[Lot], content: bytes) -> list[Reading]:
    """Every row's fault is named, so that one correction is enough."""
    with reading("file"):
        rows = read_bid_file(content)
    lots = {fold(lot.portfolio.name): lot for lot in offered}
    exact = {lot.portfolio.name: lot for lot in offered}
    readings, faults = [], []
    for row in rows:
        try:
            if not (
                lot := exact.get(row.lot) or (len(lots) == len(exact) and lots.get(fold(row.lot)))
            ):
                raise _unknown_lot(row.lot)
            check_terms(lot, offer := Offer(row.price, row.volume))
            readings.append(Reading(lot, offer))
        except Invalid as refusal:
            faults.append(_("Row %(row)s: %(cause)s") % {"row": row.row, "cause": refusal.message})
    if faults:
        raise Invalid.of_fields("bad_file", {"file": faults[:MAX_PROBLEMS]})
    return readings


def template(round: Round, extension: str) -> HttpResponse:
    names = [lot.portfolio.name for lot in round.lots.all()]
    content = write_bid_template(names, language=figures.language(), format=extension)
    return download(content, f"bids-{round}.{extension}")
