"""Money is `Decimal` at the edges of this package and whole fen inside it."""

from decimal import Context, Decimal, Inexact, InvalidOperation
from fractions import Fraction

from rulebooks.errors import InputError

Fen = int
ONE_FEN = Decimal("0.01")

# The default context rounds silently at 28 digits, and a caller may have narrowed it.
EXACT = Context(prec=100, traps=[Inexact, InvalidOperation])


def to_fen(amount: Decimal, name: str) -> Fen:
    """`name` is what an error calls the amount."""
    if not amount.is_finite():
        raise InputError(f"{name}: {amount} is not a finite number")
    numerator, denominator = amount.as_integer_ratio()
    fen, finer = divmod(numerator * 100, denominator)
    if finer:
        raise InputError(f"{name}: {amount:f} is finer than a fen (0.01)")
    return fen


def from_fen(fen: Fen) -> Decimal:
    return EXACT.multiply(fen, ONE_FEN)


def nearest_fen(yuan: Fraction) -> Fen:
    """A half goes away from zero, so that the two sides of a trade round alike."""
    fen = int(abs(yuan) * 100 + Fraction(1, 2))
    return -fen if yuan < 0 else fen


def with_price_places(price: Decimal) -> Decimal:
    """The same price with two decimal places, or as many more as it needs."""
    shortest = EXACT.plus(price).normalize(EXACT)
    if int(shortest.as_tuple().exponent) < -2:
        return shortest
    return shortest.quantize(ONE_FEN, context=EXACT)
