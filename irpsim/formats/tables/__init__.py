"""Networks and plans as spreadsheets, in names and dates. Loaded only when such a file is met.

Start at `network.read_network`, with `schema` beside it for the sheets and columns. `sheets` gives the cells
of a workbook or of CSV files, `table` makes rows of typed values from them, and every fault goes to one list.
`plan_reader` reads what `irpsim.output` writes.
"""
