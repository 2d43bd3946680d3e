"""Changes to a program by hand. A person says what goes where, and times and quantities follow from that.

Start at `editor.Editor`. `timing` times the routes that an edit touched, by `walking` them, and
`quantities` then changes as few drops and loads as it must. Nothing here judges: an edit that cannot be made
lawful stays as it was made, for the simulator to find.
"""

from solver.editing.editor import Edited, Editor, Slot

__all__ = ["Edited", "Editor", "Slot"]
