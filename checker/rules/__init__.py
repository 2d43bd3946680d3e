"""Every rule, in the order in which reports list them. `docs/rules.md` explains each.

A rule is a function that observes a replay. Start with `stops.time_to_travel`.
"""

from checker.rules import crews, hours, service, stops

RULES = (
    stops.known_references,
    stops.time_to_travel,
    stops.customer_open,
    stops.trailer_admitted,
    stops.trailer_load,
    stops.quantity_sign,
    stops.drop_size,
    crews.layover_customer,
    crews.one_layover,
    crews.rest_between_shifts,
    crews.driving_time,
    crews.driver_available,
    crews.trailer_free,
    crews.driver_licensed,
    service.tank_bounds,
    service.order_met,
    service.safety_level,
    service.visit_ordered,
    hours.breaks_taken,
    hours.shift_length,
    hours.weekly_hours,
    hours.no_downtime,
    stops.one_shift_at_a_time,
    stops.leave_source_full,
    stops.no_stop_at_base,
    crews.driving_after_last_layover,
)
