"""The column `product` of trailers, sources and customers, held against each other."""

from collections.abc import Collection

from irpsim.errors import suggestion
from irpsim.formats.tables.faults import listed
from irpsim.formats.tables.network.tables import NetworkTables
from irpsim.formats.tables.table import Row
from irpsim.text.names import name_key, name_list


class Products:
    """Each goes by the spelling of the first trailer that carries it. `carried` is by trailer."""

    def __init__(self, tables: NetworkTables) -> None:
        self._sources = tables.site_rows[1 : tables.first_customer]
        trailers, customers = tables.rows("trailers"), tables.rows("customers")
        self._spellings: dict[str, str] = {}
        self.carried = [self._of_trailer(row) for row in trailers]
        # A fleet with one product may well note it beside every customer, and nowhere else.
        taken = {name_key(row.get("product") or "") for row in customers}
        is_elsewhere = any(row.has("product") for row in (*trailers, *self._sources))
        self._is_only_a_note = len(customers) > 1 and len(taken) == 1 and "" not in taken and not is_elsewhere
        if self._is_only_a_note:
            cause = "the column product is not used, as all take the same and no trailer names one"
            tables.faults.doubt(customers[0].table.heading("product"), cause)
        for row, product in zip(trailers, self.carried, strict=True):
            if product:
                self._check_trailer(row, product, taken)
            elif self._spellings and not row.has("product"):
                self._check_bare_trailer(row, taken)

    def of_source(self, row: Row) -> list[str] | None:
        names = _names_in(row)
        if not names:
            if len(self._spellings) > 1:
                row.doubt("product", f"is empty, so this source has {listed(list(self._spellings.values()))}")
            return None
        idle = [name for name in names if name_key(name) not in self._spellings]
        tell = row.fail if len(idle) == len(names) else row.doubt
        for name in idle:
            tell("product", self._not_carried(name))
        return [self._spellings.get(name_key(name), name) for name in names]

    def of_customer(self, row: Row, allowed_trailers: Collection[int] | None) -> list[str] | None:
        names = _names_in(row)
        if not names and len(self._spellings) > 1:
            row.fail(
                "product", f"is empty, though the trailers carry {listed(list(self._spellings.values()))}"
            )
        if not names or self._is_only_a_note:
            return None
        product = self._spellings.get(name_key(names[0]))
        if len(names) > 1:
            row.fail("product", "a customer takes one product; give each tank a row and a name of its own")
        elif product is None:
            row.fail("product", self._not_carried(names[0]))
        elif allowed_trailers and all(self.carried[trailer] != product for trailer in allowed_trailers):
            row.fail("trailers", f"none of these trailers carries {product}")
        return [product or names[0]]

    def _of_trailer(self, row: Row) -> str | None:
        names = _names_in(row)
        if len(names) > 1:
            row.fail("product", "a trailer carries one product")
        return self._spellings.setdefault(name_key(names[0]), names[0]) if names else None

    def _check_trailer(self, row: Row, product: str, taken: set[str]) -> None:
        stocked = [name for source in self._sources for name in _names_in(source)]
        all_say = self._sources and all(source.has("product") for source in self._sources)
        if all_say and name_key(product) not in map(name_key, stocked):
            row.fail("product", f"no source has {product!r}{suggestion(product, stocked)}")
        elif taken.isdisjoint(("", name_key(product))):
            row.doubt("product", f"no customer takes {product!r}")

    def _check_bare_trailer(self, row: Row, taken: set[str]) -> None:
        if len(self._spellings) > 1 or "" not in taken:
            row.fail("product", "is empty, so this trailer could stop at no customer")
        else:
            row.doubt("product", "is empty, so this trailer stops at no site that names a product")

    def _not_carried(self, name: str) -> str:
        return f"no trailer carries {name!r}{suggestion(name, self._spellings.values())}"


def _names_in(row: Row) -> list[str]:
    return name_list(row.get("product"))
