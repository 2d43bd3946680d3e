"""The largest input that is read. Each limit lies well above real use."""

POINTS = 3_000
STEPS = 10_000
BYTES = 2**30  # of one file or one archive, unpacked
DEPTH = 32  # of nested XML elements or JSON values
RECORDS = 2_000_000  # XML elements and attributes, JSON containers or CSV rows; rows of numbers count once
NUMBERS = 50_000_000  # in one JSON or CSV file
CELLS = 12_000_000  # of one sheet, from its first cell to its last filled row and column
ARCHIVE_MEMBERS = 10_000
INTEGER = 2**31 - 1  # minutes and indices, as in the official checker
AMOUNT = 1e15  # quantities, distances and costs
