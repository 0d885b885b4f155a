"""Measures two reasons why ANM might save less here than in the paper, and writes the docs."""

from common.output import Table, update_docs
from paper.anm_runs import Descent, descend
from paper.estimates import mean, ratio

_SIZES, _SEEDS = (200, 400, 600, 800, 1000), range(6)
#: The name of each variant, whether its sweep is plain, and its tolerance.
_VARIANTS = (
    ("as in Figure 7", False, 1e-12),
    ("a plain sweep along one axis", True, 1e-12),
    ("on into round-off (`gtol=0`)", False, 0.0),
)


def _row(name: str, pairs: list[tuple[Descent, Descent]]) -> list[object]:
    # By the iteration, as the two descents of a pair differ in length by chance.
    paces = [[each.seconds / each.minimum.iterations for each in pair] for pair in pairs]
    deferred = [100 * (1 - anm.reconstructions / anm.minimum.iterations) for anm, _ in pairs]
    stalled = sum(each.minimum.status == "stalled" for pair in pairs for each in pair)
    saving = ratio([(100 * (rebuild - anm), rebuild) for anm, rebuild in paces])
    return [name, f"{stalled} of {2 * len(pairs)}", f"{mean(deferred):.1f}", f"{saving:.1f}"]


def build() -> Table:
    pairs: dict[str, list[tuple[Descent, Descent]]] = {name: [] for name, *_ in _VARIANTS}
    for seed in _SEEDS:
        for n in _SIZES:
            for name, plain, gtol in _VARIANTS:
                anm, rebuild = (descend(n, seed, on, plain, gtol) for on in (True, False))
                pairs[name].append((anm, rebuild))
    header = ["descents", "end by stalling", "rebuilds deferred, %", "time saved, %"]
    return Table("Why ANM saves less", header, [_row(*item) for item in pairs.items()])


if __name__ == "__main__":
    update_docs("reproduction.md", "causes", build().markdown())
