"""Names, dates and amounts as people type and read them.

`wording` puts the three together for one instance, and is what messages use.
"""
