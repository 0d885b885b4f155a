"""Decimal arithmetic that never rounds."""

import decimal
from decimal import Decimal

EXACT = decimal.Context(prec=decimal.MAX_PREC, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX)


def halved(number: Decimal | str) -> Decimal:
    half = EXACT.multiply(Decimal(number), Decimal("0.5")).normalize(EXACT)
    return Decimal(f"{half:f}") if 0 <= half.adjusted() < 16 else half


def doubled(number: Decimal | str) -> Decimal:
    return EXACT.multiply(Decimal(number), 2)
