"""Who may reach each route in each phase, and where planted secrets may turn up (promise 4).

To add routes, edit or add a file in `routes/`. Every file there is found by itself, and may have:

- `ROUTES`: rows made by `get`, `form` and `send` of `table.py`. People and phases are sets that
  combine, as in `STAFF & OPEN | AUDITOR`. Write what ought to be so: import no role from the code.
- `set_up(world)`: runs once the world has reached `world.phase`. It makes what the rows need, and
  puts the values of their URL arguments in `world.arguments`.

A row's `data` must be valid, and typed (`Decimal`, `date`, `int`): the tests of bad input start
from it too. People are in `table.py` and `world.py`, and who may see each secret in `planted.py`.
"""
