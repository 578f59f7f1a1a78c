"""Half of a pairing of the strands (a link pattern), and what a cap or a cup does to each.

Cut a row of brackets in two. Some of the left half's stay open: those strands *cross* to the other
half, and their number is the pattern's *height*. The right half is read backwards, so it looks the
same. A pattern is a word whose bit i is 1 if strand i opens. Within a height, they are numbered in
the order of their words. These are all of four strands:

    height 0:   0 (())   1 ()()
    height 2:   0 ((()   1 (()(   2 ()((
    height 4:   0 ((((

>>> patterns(4).heights.tolist(), cups(4, 1)[2].tolist()
([0, 0, 2, 2, 2, 4], [1])

A cap on the middle strands leaves two. It makes () of (()) with a loop, and of ()() without one:

>>> cap = caps(4, 1)[0]
>>> cap.loops.tolist(), [layer.tolist() for layer in cap.layers]
([0], [[1]])
"""

from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from symrel.algebra.base import Rows


class Patterns(NamedTuple):
    """All the patterns of one length, by height. `partners` has a row for each strand."""

    words: Rows
    heights: Rows
    partners: Rows
    """A strand that crosses is its own partner."""
    spans: dict[int, slice]
    numbers: Rows
    """For each word, its number within its height."""


@lru_cache(maxsize=32)
def patterns(length: int) -> Patterns:
    """The patterns of so many strands."""
    words = heights = np.zeros(1, dtype=np.intp)
    partners = np.zeros((0, 1), dtype=np.int8)
    if length:
        # The last strand either opens, or closes the last strand that is still open.
        words, heights, shorter, *_ = patterns(length - 1)
        last, closing = length - 1, heights.nonzero()[0]
        opening = np.vstack([shorter, np.full(len(words), last)], dtype=np.int8)
        closed, strands = opening[:, closing], np.arange(length)[:, None]
        free = ((closed == strands) * strands)[:last].max(axis=0, initial=0)
        closed[last], closed[free, np.arange(len(closing))] = free, last
        heights = np.concatenate([heights[closing] - 1, heights + 1])
        order = heights.argsort(kind="stable")
        words, heights = np.concatenate([words[closing], words | 1 << last])[order], heights[order]
        partners = np.hstack([closed, opening]).take(order, axis=1)
    levels = range(length % 2, length + 3, 2)
    bounds = pairwise(heights.searchsorted(levels).tolist())
    numbers = np.zeros(1 << length, dtype=np.int32)
    numbers[words] = np.arange(len(words)) - heights.searchsorted(heights)
    spans = {height: slice(*pair) for height, pair in zip(levels, bounds, strict=False)}
    return Patterns(words, heights, partners, spans, numbers)  # type: ignore[arg-type]


def count(length: int, height: int) -> int:
    """How many patterns have this height."""
    span = patterns(length).spans.get(height)
    return span.stop - span.start if span else 0


@lru_cache(maxsize=256)
def cups(length: int, position: int) -> dict[int, Rows]:
    """By height, the patterns in which the strand at a position is paired with the next one."""
    words, _, _, spans, _ = patterns(length)
    is_cup = words >> position & 3 == 1
    return {height: is_cup[span].nonzero()[0] for height, span in spans.items()}


class Cap(NamedTuple):
    """What a cap makes of the patterns (sources), for the shorter ones of one height (targets).

    `targets` lists those with the most sources first, and the other arrays follow that order.
    `loops` has for each target the source in which the two strands were partners: the target with
    a cup put in. `layers[k]` has each target's k-th other source, for as many as have one.

    If both strands crossed, the cap joins their two partners in the other half. Such a source is
    in `higher`, since it is two higher, and `crossing` says which of its crossing strands that was.
    """

    targets: Rows
    loops: Rows
    layers: list[Rows]
    fed: Rows
    """The places in `targets` that have a higher source."""
    higher: Rows
    crossing: Rows


@lru_cache(maxsize=256)
def caps(length: int, position: int) -> dict[int, Cap]:
    """By height, how the strand at a position is joined to the next one."""
    words, heights, partners, _, numbers = patterns(length)
    short = patterns(length - 2)
    # The two strands as bits: 1 is "()", 2 is ")(", 3 is "((" and 0 is "))".
    pair, rows, below = words >> position & 3, numbers[words].astype(np.intp), (1 << position) - 1
    crosses = (pair == 3) & (partners[position + 1] == position + 1)
    # Capping "((" makes partners of their two closing brackets, so the first of those now opens.
    # For "))" it is the mirror image. Without the two capped bits, that word is the target.
    inner = np.where(pair == 3, partners[position + 1], partners[position]).astype(np.intp)
    turned = words ^ (pair % 3 == 0) << inner
    starts = short.heights.searchsorted(heights - 2 * crosses)
    target = starts + short.numbers[turned & below | turned >> 2 & ~below]

    # Sort the targets by how many sources they have, so that each layer is one run of rows.
    sources = ((pair != 1) & ~crosses).nonzero()[0]
    depths = np.bincount(target[sources], minlength=len(short.words))
    order = (short.heights * length - depths).astype(np.int16).argsort(kind="stable")
    place = np.empty_like(order)
    place[order] = np.arange(len(order))
    by_place = rows[sources[place[target[sources]].argsort(kind="stable")]]
    depths = depths[order]
    firsts = depths.cumsum() - depths
    loops = rows[pair == 1][order]
    higher = crosses.nonzero()[0]
    higher = higher[place[target[higher]].argsort()]
    fed = place[target[higher]]
    crossing = 2 * np.bitwise_count(words[higher] & below).astype(np.intp) - position

    found = {}
    for height, span in short.spans.items():
        # The targets with more than 0, 1, 2... sources come first.
        lengths = np.bincount(depths[span])[::-1].cumsum()[-2::-1].tolist()
        layers = [by_place[layer:].take(firsts[span][:n]) for layer, n in enumerate(lengths)]
        some = slice(*fed.searchsorted((span.start, span.stop)))
        found[height] = Cap(
            order[span] - span.start,
            loops[span],
            layers,
            fed[some] - span.start,
            rows[higher[some]],
            crossing[some],
        )
    return found


@lru_cache(maxsize=256)
def cap_targets(length: int, position: int) -> dict[int, Rows]:
    """By height, each pattern's target under a cap. That of a `higher` one is two lower."""
    spans = patterns(length).spans
    found = {height: np.zeros(count(length, height), dtype=np.intp) for height in spans}
    for height, cap in caps(length, position).items():
        for sources in (cap.loops, *cap.layers):
            found[height][sources] = cap.targets[: len(sources)]
        found[height + 2][cap.higher] = cap.targets[cap.fed]
    return found


def _crossing_strands(length: int, height: int) -> Rows:
    """For each pattern, a column of the strands that cross."""
    _, _, partners, spans, _ = patterns(length)
    is_free = np.arange(length) == partners[:, spans[height]].T
    strands: Rows = is_free.nonzero()[1].reshape(len(is_free), height).T
    return strands


@lru_cache(maxsize=64)
def lowered(length: int, height: int) -> Rows:
    """Row j: what each pattern becomes when its j-th crossing strand is paired with the next."""
    words, _, _, spans, numbers = patterns(length)
    images: Rows = numbers[words[spans[height]] ^ 1 << _crossing_strands(length, height)[1:]]
    return images.astype(np.intp, order="C")


@lru_cache(maxsize=64)
def mirrored(length: int, height: int) -> Rows:
    """What each pattern becomes when it is read backwards."""
    _, _, partners, spans, numbers = patterns(length)
    strands = np.arange(length)[:, None]
    opens = partners[:, spans[height]] <= strands
    images: Rows = numbers[(opens << length - 1 - strands).sum(axis=0)].astype(np.intp)
    return images
