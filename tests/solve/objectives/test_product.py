"""Products of powers."""

from fairfill.solve.objectives.product import Product


def test_products_with_huge_exponents_compare_exactly():
    huge = 10**18

    def product(*powers):
        return Product(list(powers), huge)

    assert product((6, huge), (10, huge)) == product((4, huge), (15, huge))
    assert product((2, huge + 1), (3, huge)) < product((2, huge), (3, huge + 1))
    assert product((10**30, huge)) < product((10**30 + 1, huge))
    assert product((7, 3)) > product((5, 3), (2, 1))
