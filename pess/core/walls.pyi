from collections.abc import Sequence

class Walls:
    def __init__(
        self, walls: Sequence[tuple[tuple[int, ...], float | None]], load: float = 0
    ) -> None: ...

SPHERE: Walls
