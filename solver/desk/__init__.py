"""A real fleet's mornings. The workbook holds what stands, and the desk what happened.

The desk is a ledger: facts are only added, a correction or an undo is a new entry, and all else is derived
anew for each run. Start at `desk.Desk`, and then read `deriving.derive`:

    store, ledger, roster   the file, and the `facts` in it under today's names
    intake                  the facts that are new this morning
    past                    what follows from them, for `trips`, `tanks`, `trailers` and `orders`
    situating               the planner's `Situation`
    morning                 that situation with its `briefing`, and a plan for it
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
