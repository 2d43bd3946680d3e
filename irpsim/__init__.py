"""Problem and program types, their file formats, and the simulated world that replays a program.

Start at `problem` and `program` for the data, then read `simulation.shift`. `cli` is the command line, which
stands above all other packages.
"""

from irpsim.changes import Changes
from irpsim.description import Calendar, Place
from irpsim.errors import InputError, InputWarning
from irpsim.formats import read_instance, read_program, write_instance, write_program
from irpsim.present import Reading
from irpsim.problem import CallInCustomer, Driver, Instance, Order, Source, TankCustomer, Trailer, Window
from irpsim.program import Program, Shift, Stop
from irpsim.simulation import Replay, replay

__version__ = "0.2.0"

__all__ = [
    "Calendar",
    "CallInCustomer",
    "Changes",
    "Driver",
    "InputError",
    "InputWarning",
    "Instance",
    "Order",
    "Place",
    "Program",
    "Reading",
    "Replay",
    "Shift",
    "Source",
    "Stop",
    "TankCustomer",
    "Trailer",
    "Window",
    "read_instance",
    "read_program",
    "replay",
    "write_instance",
    "write_program",
]
