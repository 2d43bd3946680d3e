"""The algorithm of Alonso-Pecina, Hérnandez-Báez, López-Díaz and Cruz-Rosales (2024), sections 4 and 5.

Numbers in brackets are the lines of its algorithms. `docs/solver.md` lists the choices that the text leaves.
Start at `improvement.paper_search`.
"""

from solver.search.paper.improvement import paper_search

__all__ = ["paper_search"]
