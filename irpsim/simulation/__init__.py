"""The SimPy model that replays a program.

Shifts, call-in orders and a clock are processes in one `World`. The plan says what a shift intends; the
`ShiftProcess` that runs it decides what happens, and the log records only that. Start at `ShiftProcess.run`.
"""

from irpsim.simulation.replaying import Replay, replay

__all__ = ["Replay", "replay"]
