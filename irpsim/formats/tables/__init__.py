"""Networks, plans, readings and tickets as spreadsheets. Loaded only when such a file is met.

Start at `network`, with `schema` beside it for the sheets and columns. From the bottom up:

- `sheets` gives the cells of a workbook or of CSV files, as the user sees them.
- `table` makes rows of typed values, with `headers`, `cells` and `measures`, and names what it does not use.
  Every fault goes to one list.
- `network` reads a network, with `roads` for its legs. `plan_reader` reads what `irpsim.output` writes, and
  `exports` the readings and tickets of other systems.
"""
