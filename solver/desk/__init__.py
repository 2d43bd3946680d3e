"""A real fleet's mornings. The workbook holds what stands, and the desk what happened.

The desk is a ledger: facts are only added, a correction or an undo is a new entry, and all else is derived
anew for each run. Start at `desk.Desk`, and then read `deriving.derive`. That takes `facts` from the `ledger`
and the `intake`, works out the `past` (`trips`, `tanks`, `trailers`, `orders`), and gives a `morning`.
"""

from solver.desk.briefing import AssumedStop, TankState
from solver.desk.desk import Desk
from solver.desk.facts import Run
from solver.desk.marks import NotDelivered, Off
from solver.desk.morning import Morning, Proposal
from solver.desk.store import DeskMovedOn

__all__ = [
    "AssumedStop",
    "Desk",
    "DeskMovedOn",
    "Morning",
    "NotDelivered",
    "Off",
    "Proposal",
    "Run",
    "TankState",
]
