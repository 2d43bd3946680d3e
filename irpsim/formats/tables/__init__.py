"""Networks, plans, readings and tickets as spreadsheets. Loaded only when such a file is met.

Start at `network.Network`, with `schema` beside it for the sheets and columns. From the bottom up:

- `sheets` opens a workbook or a folder, and gives each `sheet` as the user sees it, by way of `marks`.
- `table` makes rows of typed values, with `headers`, `cells` and `measures`, and names what it does not use.
  Every fault goes to one list.
- `network_tables` holds a network's tables. `site_rows`, `fleet_rows`, `dated_rows` and `roads` read them,
  and `horizon` lays the result out in the minutes of one plan.
- `plan_reader` reads what `irpsim.output` writes. `readings` and `exports` read other systems' files.
"""
