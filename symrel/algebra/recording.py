"""An algebra that computes nothing, and records the sums and products that it is asked for."""

from __future__ import annotations

from collections.abc import Callable
from operator import add, mul
from typing import Any

from symrel.algebra.base import Algebra

ZERO, ONE = 0, 1

Operation = tuple[Callable[..., Any], int, Any]
"""What to do, the register to do it to, and a second register or whatever else it needs."""


class Register:
    """The place of a scalar that will be computed."""

    __slots__ = ("number", "recorder")

    def __init__(self, recorder: Recorder, number: int) -> None:
        self.recorder, self.number = recorder, number

    def __bool__(self) -> bool:
        return self.number != ZERO

    def __add__(self, other: Register) -> Register:
        if not (self and other):
            return self or other
        return Register(self.recorder, self.recorder.record(add, self.number, other.number))

    def __mul__(self, other: Register) -> Register:
        if ONE in (self.number, other.number):
            return other if self.number == ONE else self
        if not (self and other):
            return self if not self else other
        return Register(self.recorder, self.recorder.record(mul, self.number, other.number))


class Recorder(Algebra):
    """Zero, one and the inputs have the first registers, and each operation fills the next."""

    def __init__(self) -> None:
        self.operations: list[Operation] = []
        self._count = 0
        self.zero, self.one = self.input(), self.input()

    def input(self) -> Register:
        """A register for a value that will be given. All inputs come before any operation."""
        self._count += 1
        return Register(self, self._count - 1)

    def record(self, action: Callable[..., Any], operand: int, detail: Any) -> int:
        """Note an operation, and return the register of its result."""
        self.operations.append((action, operand, detail))
        self._count += 1
        return self._count - 1
