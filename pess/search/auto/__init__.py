"""The default search: annealed starts, and basin hopping from the best of them.

Read `schedule.py` first. `starting.py` and `moves.py` end in the tables of starts and of moves,
`ledger.py` shares the work among their entries, and `tuning.py` holds every tuned number.
"""
