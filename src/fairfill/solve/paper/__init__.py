"""The paper's polynomial algorithms. Each assumes its model: goods, and no rule but the frozen items.

    Theorem 2, Corollary 2   binary.maximin_shares, binary.meet_quotas
    Proposition 1            binary.maximin_directly
    Algorithm 1              picking.picking_sequence
    Theorems 4, 10; Lemma 2  picking.extend_sequence
    Proposition 4            lexicographic.maximin_partition
    Theorem 5, Lemma 3       lexicographic.maximin_by_matching
    Proposition 5            additive.round_robin
    Theorem 8                additive.two_identical

In the examples, `problem(...)` is `space_of(Instance(...))`, and `owner[g]` is who holds item g, or -1.
"""
