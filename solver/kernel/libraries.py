"""The kernel's entry points, grouped so that a run compiles only what its method needs."""

from solver.kernel import annealing, neighbourhoods, route_builder, transfer
from solver.kernel.jit import Library

CORE = Library(
    "core",
    annealing.metropolis,
    annealing.review,
    transfer.import_program,
    transfer.export_program,
    transfer.remember_shifts,
)
PAPER = Library(
    "paper",
    neighbourhoods.walk,
    neighbourhoods.scan,
    route_builder.begin_route,
    route_builder.try_stop,
    route_builder.withdraw_stop,
)
