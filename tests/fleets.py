"""Adds a fleet's rules to any instance, at random."""

import random
from dataclasses import replace
from datetime import datetime

from irpsim import Calendar, CallInCustomer


def with_fleet_rules(instance, seed):
    draw = random.Random(seed)

    def sometimes(*values):
        return draw.choice([None, *values])

    def downtime():
        starts = [draw.randrange(instance.end) for _ in range(draw.choice([0, 0, 1, 3]))]
        return [(start, start + draw.choice([1, 90, 2_000])) for start in starts]

    def driver(old):
        after, after_duty = draw.choice([(60, None), (None, 150), (120, 180), (270, 360)])
        breaks = {
            "break_duration": draw.choice([15, 45, 400]),
            "break_after": after,
            "break_after_duty": after_duty,
        }
        limits = {"max_shift": sometimes(400, 700), "max_week": sometimes(900, 2_400)}
        return replace(old, downtime=downtime(), **limits, **draw.choice([{}, breaks, breaks]))

    def site(old):
        new = replace(old, downtime=downtime(), products=sometimes(None, "argon", "oxygen"))
        if not isinstance(old, CallInCustomer) or not old.orders or draw.random() < 0.3:
            return new
        later = [
            replace(order, earliest=order.earliest + 300, latest=order.latest + 600) for order in old.orders
        ]
        return replace(new, orders=[*old.orders, *later], orders_add_up=True)

    by_day = [(day + 360, day + 1_080) for day in range(0, instance.end, 1_440)]
    return replace(
        instance,
        calendar=Calendar(datetime(2027, 3, draw.randint(22, 28)), "Europe/Paris"),  # the clocks change
        drivers=list(map(driver, instance.drivers)),
        trailers=[
            replace(old, downtime=downtime(), product=draw.choice(["argon", "oxygen"]))
            for old in instance.trailers
        ],
        sources=[replace(old, downtime=downtime(), windows=sometimes(by_day)) for old in instance.sources],
        customers=list(map(site, instance.customers)),
    )
