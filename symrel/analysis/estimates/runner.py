"""Making independent runs, here or on workers. The place does not change a run."""

import math
import time
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, wait
from contextlib import ExitStack
from dataclasses import replace

import numpy as np

from symrel.analysis.estimates.tally import Method, Run
from symrel.errors import LimitError
from symrel.limits import Budget, Limits
from symrel.threads import usable_cores
from symrel.workers import Vigil, local_processes

# Starting workers pays for work of this length, and a task should be no shorter than that.
_LONG_SECONDS, _TASK_SECONDS = 1.5, 0.2
# Each task takes the network with it, so it may last this share of the time that is left.
_TASK_SHARE = 0.04
_MOST_WORKERS = 8
_STAGE = "estimating"


def _runs(
    method: Method, size: int, seeds: list[list[int]], limits: Limits, deadline: float
) -> list[Run]:
    """The deadline is on the wall clock, which other processes share."""
    budget = Budget(replace(limits, seconds=max(deadline - time.time(), 1e-9)))
    return [method.run(size, np.random.default_rng(seed), budget) for seed in seeds]


class Runner(ExitStack):
    """Without an `executor`, it starts local processes once the work is long enough."""

    def __init__(self, seed: int, executor: Executor | None, budget: Budget) -> None:
        super().__init__()
        self._seed, self._executor, self._budget = seed, executor, budget
        self._is_given, self._made = executor is not None, 0
        self._may_start = not self._is_given and usable_cores() > 1

    def runs(self, method: Method, size: int, count: int) -> Iterator[Run]:
        """So many more runs, in order. Raises `LimitError` when the time is up."""
        seeds = [[self._seed, self._made + number] for number in range(1, count + 1)]
        self._made += count
        seconds = min(count * method.seconds(size), self._budget.remaining)
        if self._may_start and seconds > _LONG_SECONDS:
            self._may_start = False
            workers = min(usable_cores(), _MOST_WORKERS)
            self._executor = self.enter_context(local_processes(workers))
        done = 0
        if self._executor:
            try:
                for run in self._from_workers(self._executor, method, size, seeds):
                    done += 1
                    yield run
            except LimitError:
                raise
            except Exception as error:
                # Our own workers cannot load nodes whose class is in the caller's script.
                if self._is_given and isinstance(error, BrokenExecutor):
                    raise LimitError("The workers are gone, perhaps for want of memory.") from None
                if self._is_given:
                    raise
                self._executor = None
        for number in range(done, count):
            self._budget.tick(_STAGE, number / count)
            yield method.run(size, np.random.default_rng(seeds[number]), self._budget.quiet())

    def _from_workers(
        self, executor: Executor, method: Method, size: int, seeds: list[list[int]]
    ) -> Iterator[Run]:
        budget = self._budget
        limits = replace(budget.limits, progress=None, _since=None)
        deadline, vigil = time.time() + budget.remaining, Vigil(executor, limits)
        seconds = max(_TASK_SECONDS, min(_TASK_SHARE * budget.remaining, _LONG_SECONDS))
        each = min(math.ceil(seconds / method.seconds(size)), math.ceil(len(seeds) / 8))
        futures: list[Future[list[Run]]] = [
            executor.submit(_runs, method, size, seeds[start : start + each], limits, deadline)
            for start in range(0, len(seeds), each)
        ]
        try:
            for number, future in enumerate(futures):
                while not wait([future], vigil.INTERVAL / 5).done:
                    budget.tick(_STAGE, number / len(futures))
                    vigil.check(has_progress=False)
                yield from future.result()
        finally:
            for future in futures:
                future.cancel()
