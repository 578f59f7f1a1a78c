"""The terms that results use, each with the line that explains it under a table."""

import re
from collections.abc import Iterable, Iterator

_VALUES = {
    "reliability": "R, the probability that the service works; with repairs, its availability",
    "unreliability": "Q, the probability that it does not",
    "nines": "-log10(Q); 3 nines are 99.9%",
    "decomposition": "an exact method, which simplifies the network and solves what is left",
    "truncated-sweep": "sums the likeliest states, and allows for all that the rest could add",
    "modules": "an exact method, which solves the independent parts of the gates one by one",
    "diagram": "an exact method, by a binary decision diagram",
}
_LEADING_TERM = {
    "h": "a small probability; each element fails with q = a*h^c, by default just h",
    "leading term": "what Q comes close to for small h, as k*h^f; numbers for p play no part",
    "exponent f": "the least sum of c over a cut; by default, the fewest failures that break it",
    "coefficient k": "by default, the number of dominant cuts",
    "dominant": "a cut whose sum of c, its order, is f; or an element in such a cut",
    "gap": "how far the next order of a minimal cut lies above f",
    "region": "values of the symbols, all above 0, for which the same cuts are dominant",
    "k'": "the part of k that comes from the element's own cuts",
}
_IMPORTANCE = {
    "Birnbaum": "Q with the element down less Q with it up: the chance that it decides",
    "criticality": "the share of Q that would go if the element never failed",
    "diagnostic": "the chance that the element is down, given that the service is",
    "improvement": "by how much Q would fall if the element never failed",
    "RAW": "risk achievement worth, how many times higher Q is while the element is down",
    "RRW": "risk reduction worth, how many times lower Q would be if it never failed",
    "outages a year": "how often its failure starts an outage",
    "single point of failure": "its failure alone breaks the service",
}
_ESTIMATE = {
    "interval": "holds the true value as often as its percentage says",
    "standard error": "the typical distance between such an estimate and the true value",
    "certain bounds": "the true value lies between these, for certain",
}
_INDICES = {
    "SAIDI": "the time without supply in a year, averaged over the weights",
    "SAIFI": "the number of outages of any length in a year, averaged over the weights",
    "CAIDI": "the mean length of one outage: SAIDI over SAIFI",
}
_RANK = {"rank": "the places that it may have, within the errors"}
_SUMS = {
    "expected unserved": "the weight that is cut off, on average over time",
    "part of the loss": "its part of the weighted sum of Q",
}
_SAVES = {"saves": "the downtime that it removes in a year, if it alone is bought"}

# By command. Lists of sets and formulas have no table, and are left fit for other programs.
TERMS = {
    "report": {
        "share": "the part of Q that would go if this never failed",
        "saves": "a year, if this alone is done",
        **_RANK,
        **_ESTIMATE,
        **_SUMS,
        **_INDICES,
    },
    "info": {
        "components": "the parts of the network that no link joins to each other",
        "blocks": "the elements that have no place in a graph",
        "reductions": "exact simplifications, made before the network is solved",
        "hardest core": "of the parts that no reduction simplifies, the one that takes longest",
        "width": "the most nodes to keep track of at once; each one more costs about fourfold",
        "forecast": "the time and the memory that `symrel reliability` should take",
    },
    "reliability": _VALUES | _SUMS,
    "estimate": _VALUES | _ESTIMATE | {"runs": "independent repeats, of which this is the mean"},
    "polynomial": {
        "R(p)": "the probability that the service works, if every element works with the same p",
        "h-vector": "R(p) is p^k times the sum of h[i]*q^i, where k elements at least must work",
        "average": "the mean of R(p) over all p from 0 to 1",
        "fixed points": "where R(p) = p, so that the service is as good as one element",
        "inflection points": "where the curve changes between bending up and bending down",
        "Q(q)": "the probability that it does not, in q = 1 - p",
        "working states": "the ways for so many elements to be up while the service works",
        "failed states": "the ways for so many to be down while it does not",
        "signature": "the chance that the first, second, ... failure is the one that ends it",
        "survival signature": "the chance that it works, given how many of each class do",
        "multiplicity": "how many times the root counts",
        "mean time to failure": "of the service, if no element is repaired",
        "least p": "the least p that reaches the level",
        "nines": _VALUES["nines"],
    },
    "bounds": {
        "kruskal-katona": "bounds the counts of states by the smallest cuts and path sets alone",
        "ball-provan": "does so more tightly, for all nodes, with the number of spanning trees",
        "Q": "the unreliability, 1 - R; every row encloses the true value",
        "esary-proschan": "takes all the minimal cuts, and path sets, as if they were independent",
        "litvak-ushakov": "takes only cuts, and path sets, that share no element",
        "bonferroni": "stops inclusion-exclusion after some terms",
        "first-sets": "takes the exact union of some likely cuts, and path sets",
        "truncated-sweep": _VALUES["truncated-sweep"],
        "packing": "sets that share no element",
    },
    "asymptotics": _LEADING_TERM,
    "importance": _IMPORTANCE | _RANK | _ESTIMATE | _SUMS,
    "frequency": {
        "availability": "the share of the time in which the service works",
        "frequency": "how often it fails, in a unit of time",
        "mean up time": "how long it works between two outages",
        "mean down time": "how long an outage lasts",
        "for rare failures": "the leading terms, when repairs are far quicker than failures come",
    },
    "lifetime": {
        "mean time to failure": "of the service, if no element is repaired",
        "hazard": "the rate of failure among services that still work at that time",
    },
    "supply": _SUMS | _INDICES,
    "pairs": {
        "reliability": "the probability that the two nodes are connected",
        "unreliability": "the probability that they are not",
    },
    "improve": {"R": "the probability that the service works", **_SAVES, **_RANK},
    "protect": {
        "unavailability": "the share of the time in which the service is down",
        "1+1": "one working section and one backup",
        **dict.fromkeys(["2:1", "1:2", "2:2"], "m:n is m backups for n working sections"),
        "(1:1)^2": "two working sections, each with its own backup",
        "route": "the section that is protected is the whole route",
        "segment": "it is a stretch of the route",
        "ring": "it is an arc of a cycle, and the other arc is its backup",
        "p-cycle": "it is one link, and a cycle through its ends is its backup",
        "unprotected": "the working routes alone",
        "if independent": "what you get by taking the routes as if they shared nothing",
        "fixed": "what every route uses",
    },
    "degrees": {
        "C(k)": "the probability that a node has exactly k working links, averaged over the nodes",
        "mean below": "the mean of the C values below k",
        "mean above": "the mean of the C values above k",
    },
    "family": {
        "recurrence": "gives R(n), the reliability of member n, from the members before it",
        "generating function": "the sum of R(n)*z**n over all n",
        "leading term": "what Q comes close to when each element fails with a small probability h",
        "frequency": "how often it fails, for the failure rate lambda and the repair rate mu",
        "state": "how the nodes that two copies share are joined; R(n) is start * matrix^k * end",
        "decay": "the factor by which R falls with each further unit, for large n",
        "nines": _VALUES["nines"],
    },
    "verify": {
        "imprecise": "within 1e-6 of the truth, but with too few correct digits",
        "blind": "right, but it would also have passed with a value ten times too high",
        "digits of R": "the fewest correct digits in a case of that kind; the same for Q",
    },
}
# For a fault tree, these take the place of the lines above.
TREE_TERMS = {
    "reliability": "R, the probability that the top event does not occur",
    "unreliability": "Q, the probability of the top event",
    "R": "the probability that the top event does not occur",
    "Q": "the probability of the top event; every row encloses the true value",
    "R(p)": "the probability of no top event, if each basic event occurs with 1 - p",
    "Q(q)": "the probability of the top event, if each basic event occurs with q",
    "Birnbaum": "Q if the basic event occurs less Q if it does not",
    "criticality": "the share of Q that would go if the basic event never occurred",
    "diagnostic": "the chance that it has occurred, given the top event",
    "improvement": "by how much Q would fall if it never occurred",
    "RAW": "risk achievement worth, how many times higher Q is if it occurs",
    "RRW": "risk reduction worth, how many times lower Q would be if it never occurred",
    "single point of failure": "it alone brings about the top event",
}
# For chances on one occasion, these do.
ONCE_TERMS = {
    "reliability": "R, the chance that the service works",
    "expected unserved": "the weight that is cut off, on average",
}
# The page has room for all.
PAGE_TERMS = _VALUES | _ESTIMATE | _LEADING_TERM | _IMPORTANCE | _SAVES | _RANK | _SUMS | _INDICES
_WHOLE_WORD = r"(?<![\w'-]){}(?![\w'-])"


def with_key(lines: Iterable[str], terms: dict[str, str]) -> Iterator[str]:
    """The lines, and under them a line for each of the terms that they use."""
    unseen = {term: re.compile(_WHOLE_WORD.format(re.escape(term))) for term in terms}
    for line in lines:
        yield line
        for term in [term for term, own in unseen.items() if term in line and own.search(line)]:
            del unseen[term]
    by_meaning: dict[str, list[str]] = {}
    for term in (term for term in terms if term not in unseen):
        by_meaning.setdefault(terms[term], []).append(term)
    if by_meaning:
        yield ""
    yield from (f"{', '.join(own)}: {meaning}." for meaning, own in by_meaning.items())


def reworded(terms: dict[str, str], *, is_tree: bool, is_once: bool) -> dict[str, str]:
    """The same terms, explained in the words of fault trees, or of chances on one occasion."""
    others = TREE_TERMS if is_tree else ONCE_TERMS if is_once else {}
    return {term: others.get(term, meaning) for term, meaning in terms.items()}
