"""Deterministic accounting of work, and stopping it from another thread.

One unit is about the cost of moving one sphere through one step of dynamics. A brake acts
only at a charge, by lowering the limit to just under the count. So a task that the clock
stopped does exactly what it would have done had it been given that limit at its start.
"""

UNLIMITED = 2**62


cdef class Brake:
    """Stops every meter that was made with it."""

    def engage(self):
        self.engaged = True


cdef class Meter:
    """Counts the work of one task, which must stop once the count exceeds the limit."""

    def __init__(self, int64_t limit=UNLIMITED, Brake brake=None):
        self.limit = limit
        self.brake = Brake() if brake is None else brake

    cdef bint charge(self, int64_t units) noexcept nogil:
        if self.used > self.limit:
            return True
        self.used += max(units, 2)
        if self.brake.engaged and self.used <= self.limit:
            self.limit = self.used - 1
        return self.used > self.limit

    def spend(self, int64_t units):
        """Charge for work done outside the core. Return whether the task must stop."""
        return self.charge(units)

    @property
    def exhausted(self):
        return self.used > self.limit
