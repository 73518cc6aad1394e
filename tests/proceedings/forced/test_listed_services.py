import pytest

from losses.rules import choice_of
from members.models import ClearingService


@pytest.mark.parametrize(
    ("product", "rulebook"),
    [
        ("irs", "shch-auction"),
        ("standard-rates", "shch-pro-rata"),
        ("commodity", "shch-pro-rata"),
        ("futures", "shfe"),
    ],
)
def test_a_service_starts_with_the_rulebook_that_fits_its_product(db, product, rulebook):
    service = ClearingService.objects.create(code="S", name="Service", product=product)
    assert choice_of(service).rulebook == rulebook
