"""Checks on numbers that callers pass."""

from fractions import Fraction

from symrel.errors import InputError
from symrel.model.probability import exact_number


def whole_number(value: object, name: str, least: int) -> int:
    """The argument, if it is an integer of at least `least`."""
    number = getattr(value, "__index__", lambda: None)()
    if isinstance(value, bool) or number is None or number < least:
        raise InputError(f"{name} must be a whole number from {least} up, not {value!r}.")
    return int(number)


def named_number(value: object, name: str) -> Fraction:
    """The argument as an exact number."""
    try:
        return exact_number(value)
    except InputError as error:
        raise InputError(f"{name}: {error}.") from None
