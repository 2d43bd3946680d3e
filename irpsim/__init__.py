"""Problem and program types, their file formats, and the simulated world that replays a program.

Start at `domain` for the data, then read `simulation.shift`. `cli` is the command line, which
stands above all other packages.
"""

from irpsim.domain.calendar import Calendar
from irpsim.domain.changes import Changes
from irpsim.domain.fleet import Driver, Trailer
from irpsim.domain.place import Place
from irpsim.domain.present import Reading
from irpsim.domain.problem import Instance
from irpsim.domain.program import Program, Shift, Stop
from irpsim.domain.sites import CallInCustomer, Order, Source, TankCustomer
from irpsim.domain.windows import Window
from irpsim.errors import InputError, InputWarning
from irpsim.formats import read_instance, read_program
from irpsim.output import write_instance, write_program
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
