"""Files that declare a direction, or list every link once each way."""

from collections import defaultdict, deque
from collections.abc import Sequence

from symrel.errors import InputError
from symrel.formats.options import Options
from symrel.model.elements import Link

# A list of both directions may have lost a row or two. Parallel links are not this regular.
_NEARLY_ALL = 0.9


def reverse_pairs(links: Sequence[Link]) -> dict[int, int]:
    """For each link that runs against an earlier one, the position of that one."""
    waiting: dict[tuple[object, object], deque[int]] = defaultdict(deque)
    pairs = {}
    for position, link in enumerate(links):
        if link.source != link.target and (reverses := waiting.get((link.target, link.source))):
            pairs[position] = reverses.popleft()
        else:
            waiting[link.source, link.target].append(position)
    return pairs


def _proper_count(links: Sequence[Link]) -> int:
    return sum(link.source != link.target for link in links)


def lists_both_directions(links: Sequence[Link], pairs: dict[int, int]) -> bool:
    """Whether all the links, or nearly all, are in these `reverse_pairs`."""
    return 2 * len(pairs) >= _NEARLY_ALL * _proper_count(links) > 0


def undirected_links(links: list[Link], directed: bool, options: Options, file: str) -> list[Link]:
    """The links, each once. Raises `InputError` where the options must say how."""
    pairs = reverse_pairs(links)
    # Where links have a direction, even one pair of opposites is most likely one link.
    if (
        options.both_directions is None
        and pairs
        and (directed or lists_both_directions(links, pairs))
    ):
        later, earlier = next(iter(pairs.items()))
        raise InputError(
            f"{file} lists links in both directions (as at {links[later].origin}, which "
            f"reverses {links[earlier].origin.removeprefix(file).lstrip(', ')}). "
            "Read as parallel links, they would overstate the "
            "reliability. Give --both-directions merge to count each pair once, or "
            "--both-directions parallel if they are separate links."
        )
    if options.both_directions == "merge":
        for later, earlier in pairs.items():
            if links[later].p != links[earlier].p:
                raise InputError(
                    f"{links[later].origin}: the probability differs from that of the other "
                    f"direction at {links[earlier].origin}. Make them equal, or set all with --p."
                )
        directed = directed and 2 * len(pairs) < _proper_count(links)
        links = [link for position, link in enumerate(links) if position not in pairs]
    if directed and not options.undirected:
        raise InputError(
            f"{file} has directed links, and symrel's links work both ways. "
            "Give --undirected to read them so."
        )
    return links
