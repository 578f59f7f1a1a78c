"""Checkpointing: the states of a long run in reverse, with only a few held at a time.

Of 100 steps, the state before every tenth is kept. The last ten steps are then run again from their
checkpoint and all kept, then the ten before them, and so on. That is two levels: 20 states, and two
runs. Each further level takes one more run, and fewer states.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

State = TypeVar("State")
Step = TypeVar("Step")


def states_held(steps: int, levels: int) -> int:
    """At most so many are held at once."""
    return int(levels * (math.ceil(steps ** (1 / levels)) - 1) + 1)


def fewest_levels(steps: int, room: float) -> int:
    """Those with which the states fit some room, or else those that hold the fewest."""
    levels = range(1, steps.bit_length() + 1)
    return min(levels, key=lambda level: max(states_held(steps, level), room))


def in_reverse(
    state: State,
    steps: Sequence[Step],
    after: Callable[[State, Sequence[Step]], State],
    levels: int,
) -> Iterator[tuple[Step, State]]:
    """Each step with the state before it, the last first. `after` must leave its state as it is."""
    stride = math.ceil(len(steps) / math.ceil(len(steps) ** (1 / levels)))
    runs, checkpoints = [steps[at : at + stride] for at in range(0, len(steps), stride)], [state]
    del state
    for run in runs[:-1]:
        checkpoints.append(after(checkpoints[-1], run))
    for run in reversed(runs):
        if len(run) == 1:
            yield run[0], checkpoints.pop()
        else:
            yield from in_reverse(checkpoints.pop(), run, after, levels - 1)
