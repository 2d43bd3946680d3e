"""A network from its tables.

Start at `opening.Network`. `tables` holds the sheets, the modules that end in `_rows` read them, and
`horizon` lays the result out in the minutes of one plan.
"""

from irpsim.formats.tables.network.opening import Network, open_network, read_network

__all__ = ["Network", "open_network", "read_network"]
