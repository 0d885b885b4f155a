"""The default search: annealed starts, and basin hopping over a population of them.

It goes in generations of equal slices of work, which run in parallel. Slices and anneals grow
with the work done so far, and nothing depends on the budget: a longer run continues a shorter.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from pess._pairs import lengths
from pess.core import Array, Meter, Random
from pess.search import lattices
from pess.search.geometry import Candidate, measured
from pess.search.hopping import SAME_BASIN, hop, hop_jammed
from pess.search.polish import Polisher
from pess.search.quench import Basin, Quencher
from pess.search.run import Run
from pess.search.settings import AutoSettings
from pess.search.starts import Recipe, found, fresh_recipe

_FOUNDERS = 12


@dataclass
class Member:
    basin: Basin
    origin: str
    #: The work of hopping since it last improved.
    fruitless: int = 0
    polished: bool = False


class Auto:
    def __init__(self, n, settings, run, start=None):
        self.n, self.settings, self.run = n, settings, run
        self.members = []
        self.founders = []
        self.spent = {"found": 0, "hop": 0, "fine": 0, "polish": 0}
        self.log = []
        self.origin = None

    def search(self):
        run = self.run
        first = run.call(partial(self.first_cut, run.random.seed()))
        if first is not None:
            run.offer(first)
        while not run.over:
            jobs = self.plan()
            before = run.work
            for (kind, _, absorb), result in zip(jobs, run.map([job[1] for job in jobs])):
                self.spent[kind] += run.work - before
                before = run.work
                absorb(result)
        if self.members:
            top = min(self.members, key=lambda m: m.basin.estimate)
            run.finish(partial(self.polish, top.basin, run.work // 8 + 50_000_000, math.inf))

    def first_cut(self, seed, meter):
        center = lattices.tightest_center("fcc", self.n, 24, Random(seed), meter)
        return measured(lattices.cut("fcc", self.n, center))

    def polish(self, basin, effort, to_beat, meter):
        return Polisher(self.n, effort, meter)(basin.centers, basin.radius, to_beat)

    def offer(self, candidate, origin=None):
        if candidate is not None:
            if candidate.radius < self.run.best.candidate.radius - 1e-9:
                self.origin = origin or self.origin
                self.log.append((self.run.work, candidate.radius, origin or "fine"))
            self.run.offer(candidate)

    def plan(self):
        s, run = self.settings, self.run
        size = int(max(s.least_slice * (self.n + 50), run.work / s.slices))
        jobs = []
        best = run.best.candidate
        if self.spent["polish"] <= 0.08 * run.work:
            waiting = [m for m in self.members if not m.polished and m.basin.radius + 1.7 * m.basin.squeeze < best.radius]
            if waiting:
                m = min(waiting, key=lambda m: m.basin.estimate)
                m.polished = True
                jobs.append(("polish", partial(self.polish, m.basin, max(2 * size, 20_000_000), best.radius), partial(self.offer, origin=m.origin)))
        planned = dict(self.spent)
        shares = {"found": 1 - s.hop_share - s.fine_share}
        if self.members and s.hop_share:
            shares["hop"] = s.hop_share
        if self.members and s.fine_share and size > 40 * self.n**2:
            shares["fine"] = s.fine_share
        while len(jobs) < 4:
            kind = min(shares, key=lambda k: (planned[k] + size) / shares[k])
            planned[kind] += size
            random = Random(run.random.seed())
            if kind == "found":
                jobs.append((kind, partial(self.found_many, tuple(self.founders), size, run.work, random), self.welcome))
            elif kind == "hop":
                rank = min(range(len(self.members)), key=lambda r: (r + 1) ** s.greed * (self.members[r].fruitless + size))
                m = self.members[rank]
                m.fruitless += size
                jobs.append((kind, partial(hop, m.basin, size, s, random), partial(self.update, m)))
            else:
                jobs.append((kind, partial(hop_jammed, best, size, s, random), self.offer))
        return jobs

    def found_many(self, founders, size, work, random, meter):
        s, n = self.settings, self.n
        ceiling = founders[-1][0] if len(founders) == _FOUNDERS else math.inf
        results = []
        while meter.used < 0.8 * size and not meter.exhausted:
            if founders and random.uniform() < s.inherit:
                recipe = founders[int(len(founders) * random.uniform() * random.uniform())][1].varied(n, random)
            else:
                recipe = fresh_recipe(n, s, random, meter)
            steps = s.start_steps * math.sqrt((work + size) * n / 400 / recipe.speedup) * random.uniform(0.2, 1)
            steps = min(steps, (size - meter.used) * recipe.speedup / (1.6 * n))
            meter.spend(40_000)
            basin = found(recipe, n, max(100, int(steps)), ceiling, s, random, meter)
            if basin:
                results.append((basin, recipe))
        return results

    def welcome(self, results):
        for basin, recipe in results:
            if all(abs(basin.enthalpy - h) > SAME_BASIN for h, _ in self.founders):
                self.founders.append((basin.enthalpy, recipe))
                self.members.append(Member(basin, recipe.name))
        self.founders = sorted(self.founders, key=lambda f: f[0])[:_FOUNDERS]
        self.sort()

    def update(self, member, basin):
        s = self.settings
        gain = member.basin.score(s) - basin.score(s)
        if gain > SAME_BASIN:
            member.basin, member.polished = basin, False
            if gain > 1e-4:
                member.fruitless = 0
            self.sort()

    def sort(self):
        s = self.settings
        kept = []
        for m in sorted(self.members, key=lambda m: m.basin.score(s)):
            if kept and abs(m.basin.enthalpy - kept[-1].basin.enthalpy) < SAME_BASIN:
                kept[-1].fruitless = max(kept[-1].fruitless, m.fruitless)
                kept[-1].polished |= m.polished
            else:
                kept.append(m)
        self.members = kept[: s.population]
