"""Inclusion–exclusion over a family of products."""

from collections.abc import Sequence

from symrel.limits import Budget
from symrel.logic.terms import Literals


def signed_unions(products: Sequence[int], literals: Literals, budget: Budget) -> dict[int, int]:
    """P(S₁ ∨ S₂ ∨ …) as integer multiples of the probabilities of products.

    Equal unions are merged after each set, and most then cancel, so the work follows the size of
    the answer rather than 2ⁿ.

    >>> signed_unions([0b011, 0b110], Literals(3), Budget())
    {3: 1, 6: 1, 7: -1}
    """
    signs: dict[int, int] = {}
    for number, product in enumerate(products):
        budget.tick("summing by inclusion–exclusion", number / len(products))
        opposite = literals.opposite(product)
        overlaps = [
            (union | product, -sign) for union, sign in signs.items() if not union & opposite
        ]
        for union, sign in ((product, 1), *overlaps):
            signs[union] = signs.get(union, 0) + sign
            if not signs[union]:
                del signs[union]
        budget.count(len(signs), "terms of inclusion–exclusion")
    return signs
