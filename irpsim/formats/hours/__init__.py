"""Opening and working hours, as people type them. A text has one meaning, or is refused with its readings.

Start with `reading`. `phrases` cuts a text into days, spans and the words between them, with the help of
`days`, `dates` and `spans`. `clauses` groups the phrases, `rules` settles what holds where clauses meet, and
`roster` has the result for each day.
"""

from irpsim.formats.hours.public_holidays import require_country
from irpsim.formats.hours.reading import Hours

__all__ = ["Hours", "require_country"]
