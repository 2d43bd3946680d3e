"""The journal of nodes that an evaluation writes, from which it is undone and its effect is added up."""

from solver.kernel.jit import inline, kernel
from solver.kernel.state import DEEPER, HEAD, VISIT, Node, State


@inline
def open_journal(s: State) -> None:
    s.evaluation += 1
    s.journal_size = s.reshaped_count = s.relinked_count = s.flagged_count = s.nodes_taken = 0


@inline
def write(s: State, node: int) -> Node:
    """The node, safe to change."""
    row = s.nodes[node]
    if row.journalled != s.evaluation:
        s.journal[s.journal_size] = row
        s.journal_nodes[s.journal_size] = node
        s.journal_size += 1
        row.journalled = s.evaluation
    return row


@inline
def flag(s: State, node: int) -> None:
    """Have path searches start from the node."""
    if s.nodes[node].flagged != s.evaluation:
        s.nodes[node].flagged = s.evaluation
        s.flagged[s.flagged_count] = node
        s.flagged_count += 1


@kernel
def undo(s: State) -> None:
    for entry in range(s.journal_size):
        s.nodes[s.journal_nodes[entry]] = s.journal[entry]


@inline
def drop(node: Node) -> int:
    quantity = node.min_drop + node.extra  # read first, so that no branch is needed
    return quantity if node.kind == VISIT else 0


@inline
def lack(node: Node) -> int:
    quantity = node.structural_shortage + node.shortage
    return quantity if node.kind >= HEAD else 0


@inline
def penalty(s: State, site: int, quantity: int) -> float:
    if quantity <= 0:
        return 0.0
    tank = s.sites[site]
    unsafe, dry = max(0, quantity - tank.unsafe_depth), max(0, quantity - tank.dry_depth)
    counted = quantity + (DEEPER - 1) * (unsafe + DEEPER * dry)
    return tank.weight * (s.shortage_fee + s.shortage_price * tank.urgency * counted)


@inline
def penalty_of(s: State, node: int) -> float:
    return penalty(s, s.nodes[node].site, lack(s.nodes[node]))


@inline
def rise_in_delivered(s: State) -> int:
    rise = 0
    for entry in range(s.journal_size):
        rise += drop(s.nodes[s.journal_nodes[entry]]) - drop(s.journal[entry])
    return rise


@kernel
def changes(s: State) -> tuple[int, float, int]:
    """How much the delivered quantity, the penalties and the number of short nodes have risen."""
    delivered = short_nodes = 0
    penalties = 0.0
    for entry in range(s.journal_size):
        old, new = s.journal[entry], s.nodes[s.journal_nodes[entry]]
        delivered += drop(new) - drop(old)
        if lack(new) != lack(old):
            penalties += penalty(s, new.site, lack(new)) - penalty(s, old.site, lack(old))
            short_nodes += (lack(new) > 0) - (lack(old) > 0)
    return delivered, penalties, short_nodes


@kernel
def least_penalty_change(s: State) -> float:
    """The rise in penalties if every shortage that product can cure were cured."""
    penalties = 0.0
    for entry in range(s.journal_size):
        old, new = s.journal[entry], s.nodes[s.journal_nodes[entry]]
        if new.structural_shortage > 0 and new.kind >= HEAD:
            penalties += penalty(s, new.site, new.structural_shortage)
        penalties -= penalty(s, old.site, lack(old))
    return penalties
