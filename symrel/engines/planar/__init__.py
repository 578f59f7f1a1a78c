"""The Temperley–Lieb transfer matrix: a sweep of a planar core that never searches for a row.

A sweep takes the links one by one. The *frontier* is the nodes with links on both sides, and the
table holds a weight for each way in which the links behind it join those nodes. In the plane these
joins cannot cross. Draw the outline of each joined group: it passes every frontier node on both
sides, so w nodes give 2w *strands*, which the outlines pair like brackets.

    strands        a   b
    apart         ( ) ( )
    joined        ( ( ) )

Four strands meet at a link. Say that two neighbours arrive there, and two go on; `script.Move` has
the other cases. One outcome of the link lets them pass unchanged. The other is
the Temperley–Lieb generator: it ties the two together (a *cap*), so that their old partners
become partners, and starts a new pair in their place (a *cup*). For a link from a to b, which
touches the middle strands and works with p:

    ( ) ( )   fails, q:   ( ) ( )        works, p:   ( ( ) )
    ( ( ) )   fails, q:   ( ( ) )        works, p:   ( ( ) ), and a loop closes

That loop lies around a face, and does no harm. A link from a to a new node touches the two strands
of a, and there the *failure* is the cap and cup. A loop then lies around some nodes, which are cut
off for good. If they are terminals, the weight is lost.

`patterns` numbers the pairings, `script` says where each link acts, `table` does the arithmetic,
and `entries` holds the numbers. `transfer` runs the table, also backward through its `slopes`, and
`join` makes a piece of the result.
"""
