"""Checking an engine on the corpus."""

from __future__ import annotations

import hashlib
import os
from collections import Counter, defaultdict
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from symrel.errors import InputError, LimitError, note
from symrel.files import write_whole
from symrel.limits import Budget, Limits
from symrel.model.arguments.numbers import whole_number
from symrel.notation.views import Tabulated
from symrel.remedies import is_in_shell
from symrel.runs.verification.cases import Answered, as_json
from symrel.runs.verification.corpus import Corpus, cases_of, is_supported
from symrel.runs.verification.engines import Answer, Engine, TimeUp, runner
from symrel.runs.verification.judge import (
    DECLINED,
    IMPRECISE,
    RIGHT,
    TIME_OUT,
    WRONG,
    Judge,
    Judgement,
    is_too_low,
)
from symrel.runs.verification.shrinking import smaller_and_smaller

DEFAULT_DIGITS, DEFAULT_CASE_SECONDS = 9, 10
_TIME_OUTS_IN_A_ROW = 3
_MOMENT = 1e-3
_Row = tuple[str, Answered, Judgement]


@dataclass(frozen=True)
class KindSummary:
    """How an engine did on one kind of case, in the `kinds` that `verify` returns.

    Attributes
    ----------
    verdicts
        From each verdict that occurred to its number of cases.
    reliability_digits, unreliability_digits
        The fewest correct digits of R and of Q, or None if the engine never gave that value. They
        count up to 17, or up to the digits asked for if those are more.
    blind
        How many of the right cases could not have shown a tenfold error.

    Examples
    --------
    >>> import symrel as sr
    >>> result = sr.verify(lambda case: 0.5, max_links=1, terminals="two")
    >>> result.kinds["classic"].verdicts
    {'wrong': 1}
    """

    verdicts: Mapping[str, int]
    reliability_digits: float | None
    unreliability_digits: float | None
    blind: int = 0


@dataclass(frozen=True)
class Finding:
    """A smallest case that an engine gets wrong, in the `findings` that `verify` returns.

    Attributes
    ----------
    verdict
        ``"imprecise"``, ``"wrong"``, ``"crash"`` or ``"time-out"``.
    detail
        What the engine gave and should have given, or how it crashed.
    kinds
        The kinds of the cases that shrank to this one.
    count
        How many cases did.
    case
        The case with its exact answers, as in a `Corpus`.
    path
        The file that it was saved to, or None without `save`.

    Examples
    --------
    >>> import symrel as sr
    >>> finding = sr.verify(lambda case: 0.5, max_links=1).findings[0]
    >>> finding.verdict, finding.detail
    ('wrong', 'R = 0.5, and should be 0.9')
    """

    verdict: str
    detail: str
    kinds: tuple[str, ...]
    count: int
    case: dict[str, Any]
    path: str | None


@dataclass(frozen=True, repr=False)
class Verification(Tabulated, views="runs"):
    """How an engine did on a corpus, as `verify` returns it.

    It prints as a report, and `to_frame` gives a row for each kind of case.

    Attributes
    ----------
    cases
        How many cases were run.
    failures
        How many were neither right nor declined.
    kinds
        A `KindSummary` for each kind of case.
    findings
        The smallest failing cases, each a `Finding`.
    stopped
        Why not all cases were checked, or None if they were.
    blind
        How many of the right cases would also have passed with the lesser of R and Q ten times too
        high. They are no failures, but they prove little.
    coverage
        The share of a sampler's 95% intervals that hold the truth, or None if it stated none.
    declined
        How many cases the engine declined.

    Examples
    --------
    >>> import symrel as sr
    >>> result = sr.verify(lambda case: NotImplemented, max_links=1)
    >>> result.failures, result.declined == result.cases, result.stopped
    (0, True, 'The engine declined every case, so nothing was checked.')
    """

    cases: int
    failures: int
    kinds: Mapping[str, KindSummary]
    findings: tuple[Finding, ...]
    stopped: str | None
    blind: int = 0
    coverage: float | None = None
    declined: int = 0

    def check(self) -> None:
        """Fail a test unless the engine was verified.

        Raises
        ------
        AssertionError
            With the report, if a case failed, the run was stopped, or all cases were declined.
        """
        __tracebackhide__ = True
        if self.failures or self.stopped:
            raise AssertionError(f"The engine was not verified.\n{self}")


def verify(
    engine: Engine,
    corpus: Corpus | None = None,
    *,
    digits: int = DEFAULT_DIGITS,
    samples: int | None = None,
    case_seconds: float = DEFAULT_CASE_SECONDS,
    save: str | os.PathLike[str] | None = None,
    limits: Limits | None = None,
    **options: Any,
) -> Verification:
    """Check your own program, the engine, against exact answers, and shrink what it gets wrong.

    In a test, write ``verify(engine).check()``.

    Parameters
    ----------
    engine
        A function of a case, or a command, as text or a list of words. The command gets no shell,
        and ``{}`` in it becomes the path of the case as JSON.

        It returns or prints R, perhaps then Q, and perhaps then a standard error; or a mapping or
        JSON object with ``reliability``, ``unreliability`` and ``standard_error``, in which Q alone
        is enough. It declines a case by giving `NotImplemented`, raising `NotImplementedError` or
        printing ``declined``.
    corpus
        The cases. By default they are those of ``Corpus()``.
    digits
        How many correct digits each value needs.
    samples
        For a Monte Carlo engine, its number of trials. A value is then wrong if their mean would be
        that far off less than once in 10⁹. The engine must give that mean unrounded.
    case_seconds
        The time for one case. Three time-outs in a row end the run.
    save
        A folder for the smallest failing cases, with their exact answers.
    limits
        The most time that the whole run may take. See `Limits`. When it is up, the result's
        `stopped` says so.
    **options
        Keywords of `Corpus`, which go before those of `corpus`.

    Returns
    -------
    Verification
        The verdicts by kind of case, and the smallest failing cases.

    Raises
    ------
    InputError
        If the command has no ``{}`` or cannot be run, or the options leave no case.

    Notes
    -----
    A case is a dict with ``links``, each ``[id, source, target, p]`` with p as text, and
    ``terminals``. It may have ``nodes``, from a node to its p, and ``directed``; the first terminal
    must then reach the rest. A fault tree has ``events``, from a name to the probability that it
    occurs; ``gates``, from a name to its ``type``, ``inputs`` and perhaps ``min``; ``top``; and
    ``open_psa``, the text of its file.

    The verdict on a case is ``right``; ``imprecise``, if it is within 10⁻⁶ of the truth but has too
    few digits; ``wrong``; ``declined``; ``crash``; or ``time-out``. Except after a time-out, a
    failing case loses links, terminals and failing nodes, or gates and inputs, for as long as it
    still fails.

    A sampler that states its standard error needs no `samples`. One case is then wrong if it is
    over ten such errors from the truth. Its 95% intervals are ±1.96 errors, or
    ``unreliability_lower`` to ``unreliability_upper``. If an engine with 93% coverage would miss as
    often less than once in 1,000 runs, every case that they miss is wrong.

    Examples
    --------
    >>> import symrel as sr
    >>> result = sr.verify(lambda case: 1 - float(case["links"][0][3]), max_links=3)
    >>> result.findings[0].detail, result.findings[0].case["links"]
    ('R = 0.09999999999999998, and should be 0.9', [['e1', 'n0', 'n1', '0.9']])
    """
    corpus, budget = replace(corpus or Corpus(), **options), Budget(limits)
    samples = None if samples is None else whole_number(samples, "samples", 1)
    ask, seconds = runner(engine), Limits(seconds=case_seconds).seconds

    def run(case: Answered) -> Answer:
        budget.tick("running the engine")
        try:
            return ask(case, max(min(seconds, budget.remaining), 0) + _MOMENT)
        except TimeUp:
            # If it is the whole run's time that is up, the engine is not to blame.
            budget.tick("running the engine")
            raise

    judge = Judge(run, whole_number(digits, "digits", 1), samples)
    if not (cases := list(cases_of(corpus))):
        raise InputError("These options leave no case. Skip fewer kinds, or allow more links.")
    done: list[_Row] = []
    stopped = None
    try:
        for kind, case in cases:
            budget.tick("running the engine", len(done) / len(cases))
            done.append((kind, case, judge(case)))
            if [j.verdict for *_, j in done[-_TIME_OUTS_IN_A_ROW:]] == [
                TIME_OUT
            ] * _TIME_OUTS_IN_A_ROW:
                budget.refuse(
                    f"{_TIME_OUTS_IN_A_ROW} cases in a row had no answer in time.",
                    "case_seconds",
                )
    except LimitError as error:
        stopped = f"Stopped after {len(done)} of {len(cases)} cases. {error}"
    failed = [row for row in done if row[2].verdict not in (RIGHT, DECLINED)]
    smallest: dict[Answered, list[str]] = defaultdict(list)
    for number, (kind, case, judgement) in enumerate(failed):
        smallest[
            _shrunk(case, judgement.verdict, judge, corpus, budget, number / len(failed))
        ].append(kind)
    findings = [
        Finding(
            judge(case).verdict,
            judge(case).detail,
            tuple(dict.fromkeys(kinds)),
            len(kinds),
            case.answered(),
            _saved(case, judge(case).verdict, save),
        )
        for case, kinds in sorted(
            smallest.items(),
            key=lambda item: (
                judge(item[0]).verdict == IMPRECISE,
                item[0].size,
                -len(item[1]),
            ),
        )
    ]
    stated = [judgement.is_covered for *_, judgement in done if judgement.is_covered is not None]
    if stated and is_too_low(sum(stated), len(stated)):
        done, missed = _with_misses_wrong(done, save)
        findings += missed
    # The command prints the result, which says the same. A test would pass without a word.
    if (blind := sum(judgement.is_blind for *_, judgement in done)) and not is_in_shell():
        note(blindness(blind, len(done)))
    kinds = {
        kind: _summary([j for k, _, j in done if k == kind])
        for kind in dict.fromkeys(k for k, *_ in done)
    }
    verdicts = Counter(judgement.verdict for *_, judgement in done)
    failures = len(done) - verdicts[RIGHT] - verdicts[DECLINED]
    if verdicts[DECLINED] == len(cases):
        stopped = "The engine declined every case, so nothing was checked."
    coverage = sum(stated) / len(stated) if stated else None
    return Verification(
        len(done), failures, kinds, tuple(findings), stopped, blind, coverage, verdicts[DECLINED]
    )


def blindness(blind: int, cases: int) -> str:
    """What it means that some cases are blind."""
    return (
        f"{blind} of {cases} cases are blind: they could not have shown a Q, or a small R, ten "
        "times too high. To check those, let the engine give Q, and a sampler its standard error."
    )


def _with_misses_wrong(
    done: list[_Row], save: str | os.PathLike[str] | None
) -> tuple[list[_Row], list[Finding]]:
    """Too many intervals miss. No one miss is a fault by itself, so none is shrunk."""
    misses = [row for row in done if row[2].verdict == RIGHT and row[2].is_covered is False]
    if not misses:
        return done, []
    _, case, judgement = min(misses, key=lambda row: row[1].size)
    kinds = tuple(dict.fromkeys(kind for kind, *_ in misses))
    detail = f"too many intervals miss, as in {judgement.detail}"
    finding = Finding(WRONG, detail, kinds, len(misses), case.answered(), _saved(case, WRONG, save))
    return [
        (*row[:2], replace(row[2], verdict=WRONG, is_blind=False)) if row in misses else row
        for row in done
    ], [finding]


def _shrunk(
    case: Answered, verdict: str, judge: Judge, corpus: Corpus, budget: Budget, done: float
) -> Answered:
    """As small as the time allows. A case that takes too long is left as it is."""

    def still_fails(other: Answered) -> bool:
        budget.tick("shrinking the failures", done)
        return is_supported(corpus, other) and judge(other).verdict == verdict

    steps = [case]
    with suppress(LimitError):
        steps.extend(() if verdict == TIME_OUT else smaller_and_smaller(case, still_fails))
    return steps[-1]


def _saved(case: Answered, verdict: str, folder: str | os.PathLike[str] | None) -> str | None:
    if folder is None:
        return None
    content = as_json(case.answered())
    # Named by its content, a file never replaces another case.
    path = Path(folder, f"{verdict}-{hashlib.sha256(content).hexdigest()[:8]}.json")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"The folder {folder} cannot be made: {error.strerror}.") from None
    write_whole(path, content)
    return str(path)


def _summary(judgements: list[Judgement]) -> KindSummary:
    return KindSummary(
        dict(Counter(judgement.verdict for judgement in judgements)),
        min((j.r_digits for j in judgements if j.r_digits is not None), default=None),
        min((j.q_digits for j in judgements if j.q_digits is not None), default=None),
        sum(judgement.is_blind for judgement in judgements),
    )
