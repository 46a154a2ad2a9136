from replicate.study import Claim, observed_order


def order_is(results, expected):
    table = results.computed()
    order = observed_order(table["h"], table["error"])
    return Claim(abs(order - expected) < 0.1, f"It is {order:.2f}.", computed=order, tolerance=0.1)
