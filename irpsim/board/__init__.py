"""The board: one local page for seeing, replaying and editing a plan. It has no rules of its own.

Start at `session.Session`, which holds the plan and its history. A plan stands on a `ground`: an instance,
or a `morning` at the desk. `routes` offers the session over HTTP behind the `guard`, `scene` and `view` put
it into JSON, and `page/main.js` is where the browser's side starts.
"""
