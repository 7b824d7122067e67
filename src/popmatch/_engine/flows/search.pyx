"""Annealing over cutoffs. With the cutoffs fixed, the best matching that fits them is a minimum-cost flow.

A cutoff is a class of copies, own level * 2**32 + tier. Its owner wants the copies before it, and tolerates
those in it. The search moves the cutoffs of places and groups. An applicant's is the latest that theirs
allow, unless the search has set a limit on it, which matters only with several seats.

The network has the arcs of the pairs, then of the left, the places and the groups, and last the way back.
"""

import numpy as np

cimport cython
from libc.stdint cimport INT64_MAX, int32_t, int64_t, uint64_t
from libc.stdlib cimport qsort
from libc.string cimport memcpy

from popmatch._base.kernel cimport Half, address, beat, half, ints, zeroed
from popmatch._engine.flows.network cimport Network

cdef int64_t LEVEL = 1LL << 32
cdef int32_t PAST_ALL = 0x7FFFFFFF


cdef struct Change:
    int32_t who
    int64_t before


cdef int ascending(const void* x, const void* y) noexcept nogil:
    return ((<int64_t*> x)[0] > (<int64_t*> y)[0]) - ((<int64_t*> x)[0] < (<int64_t*> y)[0])


cdef inline int32_t tier_of(int64_t cutoff) noexcept nogil:
    return <int32_t> (cutoff & 0xFFFFFFFFLL)


@cython.final
cdef class Search:
    """`voters` are the places and then the groups: see `Voters`. `cutoffs` has theirs, and then the limits."""

    cdef Network net
    cdef object arrays
    cdef list keep
    cdef Half L
    cdef int32_t pairs, places, voters, top, changed, stale_count, several_count
    cdef int64_t line, earliest, latest
    cdef uint64_t random
    cdef const int32_t* left_tier   # by slot
    cdef const int32_t* right_tier  # by slot
    cdef const int32_t* owner       # by slot
    cdef const int32_t* start       # a voter's slots are listed[start[v]:start[v + 1]], best first
    cdef const int32_t* listed
    cdef const int32_t* group       # the voter that is each voter's group, or -1
    cdef const int32_t* first       # a group's places are first[g] to first[g + 1]
    cdef const int32_t* capacity    # the left's, then the voters'
    cdef const int32_t* minimum
    cdef const int32_t* several     # the applicants with several seats
    cdef int64_t* cutoff
    cdef int64_t* derived           # each applicant's cutoff
    cdef int64_t* replaced          # by place in `stale`, the one before this trial
    cdef int64_t* wanted            # scratch for one list
    cdef Change* changes
    cdef int32_t* stale             # the applicants whose arcs are out of date
    cdef char* is_stale
    # What `steer` sets.
    cdef const int64_t* soonest     # by voter
    cdef const int64_t* furthest
    cdef const int32_t* focus
    cdef int32_t focus_count
    cdef int64_t pull, strain

    def __init__(self, Network net, left, voters, left_tier, cutoffs, int32_t top, int64_t earliest, int64_t latest, uint64_t seed):
        several = np.flatnonzero(left.capacity > 1).astype(np.int32)
        self.net, self.arrays, self.keep = net, (left, voters, left_tier, cutoffs, several), []
        self.L, self.pairs, self.voters = half(left), len(left.partner), len(voters.group)
        self.places = self.voters - (len(voters.first) - 1)
        self.top, self.earliest, self.latest, self.random = top, earliest, latest, seed
        self.line = top * LEVEL + PAST_ALL
        self.left_tier, self.right_tier, self.owner = ints(left_tier), ints(voters.tier), ints(voters.owner)
        self.start, self.listed = ints(voters.start), ints(voters.listed)
        self.group, self.first = ints(voters.group), ints(voters.first)
        self.capacity, self.minimum = ints(voters.capacity), ints(voters.minimum)
        self.several, self.several_count = ints(several), len(several)
        self.cutoff = <int64_t*> address(cutoffs, 8)
        self.wanted = <int64_t*> zeroed(self.keep, self.pairs, 8)
        self.derived = <int64_t*> zeroed(self.keep, self.L.size, 8)
        self.replaced = <int64_t*> zeroed(self.keep, self.L.size, 8)
        self.changes = <Change*> zeroed(self.keep, 4 * (self.voters + 2), sizeof(Change))
        self.stale = <int32_t*> zeroed(self.keep, self.L.size, 4)
        self.is_stale = <char*> zeroed(self.keep, self.L.size, 1)

    def steer(self, soonest, furthest, int64_t pull, focus):
        """Charge `pull` for each copy by which a voter's cutoff is outside its range. Moves start in `focus`."""
        cdef int32_t v
        self.keep.append((soonest, furthest, focus))
        self.soonest, self.furthest = <int64_t*> address(soonest, 8), <int64_t*> address(furthest, 8)
        self.pull, self.focus, self.focus_count, self.strain = pull, ints(focus), len(focus), 0
        for v in range(self.voters):
            self.strain += self.strain_of(v)

    cdef inline uint64_t draw(self, uint64_t bound) noexcept nogil:
        """A number below `bound`, from SplitMix64."""
        self.random += 0x9E3779B97F4A7C15ULL
        cdef uint64_t z = (self.random ^ (self.random >> 30)) * 0xBF58476D1CE4E5B9ULL
        z = (z ^ (z >> 27)) * 0x94D049BB133111EBULL
        return ((z ^ (z >> 31)) >> 32) * bound >> 32

    cdef inline int32_t halvings(self) noexcept nogil:
        """k with probability 2 ** -(k + 1)."""
        cdef int32_t k = 0
        while k < 20 and self.draw(2):
            k += 1
        return k

    cdef inline int64_t first_copy(self, int32_t slot, bint wanted) noexcept nogil:
        """The applicant's class of the first copy that the place tolerates, or wants."""
        cdef int64_t cutoff = self.cutoff[self.L.partner[slot]]
        cdef bint after = <int64_t> self.right_tier[slot] + wanted > tier_of(cutoff)
        return (self.top - (cutoff >> 32) + after) * LEVEL + self.left_tier[slot]

    cdef inline void set_quota(self, int32_t v, int64_t cutoff, int64_t line) noexcept nogil:
        """Before the line one must be full, and after it at the minimum."""
        self.net.bound(
            self.pairs + v,
            self.capacity[v] if cutoff < line else self.minimum[v],
            self.minimum[v] if cutoff > line else self.capacity[v],
        )

    cdef void refresh(self, int32_t a) noexcept nogil:
        """Derive an applicant's cutoff, and from it the bounds of their arcs."""
        cdef int32_t slot, begin = self.L.start[a], length = self.L.start[a + 1] - begin
        cdef int32_t capacity = self.capacity[a], minimum = self.minimum[a]
        cdef int64_t cutoff = INT64_MAX
        if length == 0:
            return
        if capacity == 1:
            for slot in range(begin, begin + length):
                cutoff = min(cutoff, self.first_copy(slot, True))
            if not minimum:
                cutoff = min(cutoff, self.line)
        else:
            for slot in range(length):
                self.wanted[slot] = self.first_copy(begin + slot, True)
            qsort(self.wanted, length, 8, ascending)
            cutoff = self.line if capacity > length else min(self.line, self.wanted[capacity - 1])
            if minimum and self.wanted[minimum - 1] > self.line:
                cutoff = self.wanted[minimum - 1]
            cutoff = min(cutoff, self.cutoff[self.voters + a])
        self.derived[a] = cutoff
        self.set_quota(a, cutoff, self.line)
        for slot in range(begin, begin + length):
            self.net.bound(slot, capacity > 1 and self.first_copy(slot, True) < cutoff, self.first_copy(slot, False) <= cutoff)
        self.net.pulse.steps += 3 * length

    cdef inline void mark(self, int32_t a) noexcept nogil:
        if not self.is_stale[a]:
            self.is_stale[a], self.stale[self.stale_count] = True, a
            self.stale_count += 1

    cdef inline void touch(self, int32_t slot) noexcept nogil:
        """Mark the applicant, unless the pair was out of the question and still is."""
        self.net.pulse.steps += 2
        if self.net.arcs[slot].room or self.first_copy(slot, False) <= self.derived[self.owner[slot]]:
            self.mark(self.owner[slot])

    cdef inline int64_t line_of(self, int32_t v) noexcept nogil:
        return self.line if self.group[v] < 0 else self.cutoff[self.group[v]]

    cdef int32_t position(self, int32_t v, int32_t tier) noexcept nogil:
        """Where the voter's list reaches this tier."""
        cdef int32_t low = self.start[v], high = self.start[v + 1], middle
        while low < high:
            middle = low + (high - low) // 2
            if self.right_tier[self.listed[middle]] < tier:
                low = middle + 1
            else:
                high = middle
        return low

    cdef inline int64_t copies_before(self, int32_t v, int64_t cutoff) noexcept nogil:
        return (cutoff >> 32) * (self.start[v + 1] - self.start[v] + 1) + self.position(v, tier_of(cutoff))

    cdef inline int64_t strain_of(self, int32_t v) noexcept nogil:
        if self.pull == 0 or v >= self.voters:
            return 0
        cdef int64_t nearest = min(max(self.cutoff[v], self.soonest[v]), self.furthest[v]), distance
        if nearest == self.cutoff[v]:
            return 0
        distance = self.copies_before(v, nearest) - self.copies_before(v, self.cutoff[v])
        return self.pull * max(distance, -distance, 1)

    cdef void move(self, int32_t v, int64_t cutoff) noexcept nogil:
        """Set a cutoff or a limit. A group takes along the places whose cutoffs it passes."""
        cdef int64_t before = self.cutoff[v], low = min(before, cutoff), high = max(before, cutoff)
        cdef int32_t i, tier
        self.changes[self.changed] = Change(v, before)
        self.changed += 1
        self.strain -= self.strain_of(v)
        self.cutoff[v] = cutoff
        self.strain += self.strain_of(v)
        self.net.pulse.steps += 16
        if v >= self.voters:
            self.mark(v - self.voters)
            return
        self.set_quota(self.L.size + v, cutoff, self.line_of(v))
        if v >= self.places:
            for i in range(self.first[v - self.places], self.first[v - self.places + 1]):
                if low <= self.cutoff[i] <= high:
                    self.move(i, cutoff)
            return
        for i in range(self.position(v, tier_of(low)), self.start[v + 1]):
            if (low >> 32) * LEVEL + self.right_tier[self.listed[i]] > high:
                break
            self.touch(self.listed[i])
        if high >> 32 > low >> 32:
            for i in range(self.start[v], self.start[v + 1]):
                if ((low >> 32) + 1) * LEVEL + self.right_tier[self.listed[i]] > high:
                    break
                self.touch(self.listed[i])

    cdef int32_t step(self, int32_t v, bint later) noexcept nogil:
        """Move a voter's cutoff past some copies. Returns the last one's slot, or -1.

        Each order of magnitude is as likely, from one copy to half of the list or more.
        """
        cdef int64_t old = self.cutoff[v], line = self.line_of(v), level = old >> 32, cutoff, i
        cdef int32_t begin = self.start[v], length = self.start[v + 1] - begin, digits = 1, slot
        if length == 0:
            return -1
        while length >> digits:
            digits += 1
        i = self.draw(1 << self.draw(digits))
        i = self.position(v, tier_of(old) + (later and tier_of(old) < PAST_ALL)) - begin + (i if later else -1 - i)
        if not 0 <= i < length:
            i, level = i - length if later else i + length, level + (1 if later else -1)
        slot = self.listed[begin + i]
        cutoff = level * LEVEL + self.right_tier[slot]
        if old != line and (cutoff >= line) != (old > line):
            cutoff = line
        if not self.earliest <= cutoff <= self.latest:
            return -1
        self.move(v, cutoff)
        return slot

    cdef void propose(self) noexcept nogil:
        """Change one cutoff or limit, and sometimes others: of a rival for the same applicant, or of anyone."""
        cdef int32_t v = self.draw(self.voters + self.several_count), slot, a, more
        cdef bint later = self.draw(2)
        if self.focus_count:
            v = self.focus[self.draw(self.focus_count)]
        if v >= self.voters:
            a = self.several[v - self.voters]
            if self.L.start[a] == self.L.start[a + 1]:
                return
            slot = self.L.start[a] + self.draw(self.L.start[a + 1] - self.L.start[a])
            self.move(self.voters + a, INT64_MAX if later else self.first_copy(slot, False) if self.draw(4) else self.line)
        else:
            slot = self.step(v, later)
        for more in range(min(self.halvings(), 3)):
            if slot < 0:
                return
            a = self.owner[slot]
            slot = self.L.start[a] + self.draw(self.L.start[a + 1] - self.L.start[a])
            v = self.L.partner[slot] if self.focus_count or self.draw(2) else self.draw(self.places)
            slot = self.step(self.group[v] if self.group[v] >= 0 and self.draw(2) else v, self.draw(2))

    cdef void refresh_stale(self) noexcept nogil:
        cdef int32_t i, a
        for i in range(self.stale_count):
            a = self.stale[i]
            self.is_stale[a], self.replaced[i] = False, self.derived[a]
            self.refresh(a)

    cdef void take_back(self) noexcept nogil:
        cdef int32_t i
        self.net.undo()
        for i in range(self.changed - 1, -1, -1):
            self.cutoff[self.changes[i].who] = self.changes[i].before
        for i in range(self.stale_count):
            self.derived[self.stale[i]] = self.replaced[i]

    cdef int fit(self) except -1 nogil:
        """Derive all bounds from the cutoffs, and find the flow."""
        cdef int32_t v
        for v in range(self.voters):
            self.set_quota(self.L.size + v, self.cutoff[v], self.line_of(v))
        for v in range(self.L.size):
            self.refresh(v)
            beat(&self.net.pulse, 1)
        self.net.balance()
        return 0

    def run(self, int64_t steps, int64_t hot, int64_t cold, int64_t floor):
        """Anneal for this many steps, or until the cost is down to `floor`, and end at the best cutoffs seen.

        A move that costs c more is taken with probability about 2 ** (-256 c / heat), and the heat falls
        from `hot` to `cold`. Returns the steps taken, and whether the flow meets every need.
        """
        cdef Network net = self.net
        cdef int32_t size = self.voters + (self.L.size if self.several_count else 0), i
        cdef int64_t* kept = <int64_t*> zeroed(self.keep, size, 8)
        cdef int64_t best, began, heat, limit, before, strained
        # Most moves that take long to mend are refused in the end.
        cdef int64_t patience = max(1 << 14, 32LL * self.pairs // max(self.places, 1))
        cdef bint at_best
        with nogil:
            self.fit()
            with gil:
                net.open_trials()
            began, best, at_best = net.pulse.steps, INT64_MAX if net.missing else net.total + self.strain, True
            while net.pulse.steps - began < steps and best > floor:
                beat(&net.pulse, 20)
                heat = hot - ((hot - cold) * ((net.pulse.steps - began) * 64 // steps) >> 6)
                before, self.changed, self.stale_count = net.total, 0, 0
                limit = before + (heat * (self.halvings() * 16 + <int64_t> self.draw(16)) >> 12)
                strained = self.strain
                self.propose()
                self.refresh_stale()
                if not net.mend(limit + strained - self.strain, net.pulse.steps + patience):
                    self.take_back()
                    self.strain = strained
                    continue
                net.commit()
                if net.missing == 0 and net.total + self.strain <= best:
                    best, at_best = net.total + self.strain, True
                elif at_best:
                    at_best = False
                    memcpy(kept, self.cutoff, 8 * <size_t> size)
                    for i in range(self.changed - 1, -1, -1):
                        kept[self.changes[i].who] = self.changes[i].before
            began = net.pulse.steps - began
            if not at_best:
                memcpy(self.cutoff, kept, 8 * <size_t> size)
                self.fit()
        return began, net.missing == 0

    def slack(self):
        """For each arc, whether the cutoffs let it carry more than it does, and whether less."""
        cdef int32_t i
        more, less = np.empty(self.net.arc_count, np.bool_), np.empty(self.net.arc_count, np.bool_)
        cdef char* up = <char*> address(more, 1)
        cdef char* down = <char*> address(less, 1)
        for i in range(self.net.arc_count):
            up[i] = self.net.arcs[i].flow < self.net.arcs[i].room
            down[i] = self.net.arcs[i].flow > self.net.arcs[i].need
        return more, less
