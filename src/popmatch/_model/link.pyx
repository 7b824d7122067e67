"""Find each pair's position in the other member's list."""

import numpy as np

from libc.stdint cimport int32_t, int64_t, uint32_t

from popmatch._base.kernel cimport Half, Pulse, beat, half, ints, prefetch, pulse_for, zeroed

from popmatch._base import progress

cdef enum:
    AHEAD = 24  # entries between asking for memory and using it


cdef struct Listing:
    int32_t owner
    int32_t slot
    int32_t rank


#: Above this many entries, they are linked in smaller parts.
MUCH_SCRATCH = 20_000_000


def link(left_start, left_listed, right_start, right_listed, tick):
    """The `back` array of each side, -1 where a listing is not returned, and whether a list has a repeat.

    Entries must be in range. O(E) time, and 12 bytes of scratch for each left entry that is in hand.
    """
    left = left_start, left_listed, np.empty(len(left_listed), np.int32)
    right = right_start, right_listed, np.full(len(right_listed), -1, np.int32)
    size, entries = len(left_start) - 1, len(left_listed)
    if entries <= progress.WORTH_A_THREAD:
        return left[2], right[2], _link_some(left, right, 0, size, tick)
    # Each part reads all the right's lists, so more of them are worth it only to save much memory.
    count = 8 if entries > MUCH_SCRATCH else 2
    cuts = [0, *left_start.searchsorted(np.arange(1, count) * entries // count).tolist(), size]
    parts = list(zip(cuts, cuts[1:]))

    def link_each(some):
        return [_link_some(left, right, first, last, tick) for first, last in some]

    repeats = progress.side_by_side(
        lambda: link_each(parts[::2]), lambda: link_each(parts[1::2]), worthwhile=True
    )
    return left[2], right[2], any(repeats[0] + repeats[1])


def _link_some(left, right, int32_t first, int32_t last, tick):
    """Fill in `back` for the pairs of the left participants `first` to `last - 1`."""
    cdef const int32_t* lstart = ints(left[0])
    cdef const int32_t* llisted = ints(left[1])
    cdef int32_t* lback = ints(left[2])
    cdef const int32_t* rstart = ints(right[0])
    cdef const int32_t* rlisted = ints(right[1])
    cdef int32_t* rback = ints(right[2])
    cdef int32_t rights = len(right[0]) - 1, stop = lstart[last], entries = stop - lstart[first]
    keep = []
    # Their entries, grouped by whom they list. After filling, group b ends at end[b].
    cdef Listing* grouped = <Listing*> zeroed(keep, <int64_t> entries + AHEAD, sizeof(Listing))
    cdef int32_t* end = <int32_t*> zeroed(keep, rights + 1, 4)
    # One more than the right slot at which each was last listed. All others share the final place.
    cdef int32_t* seen = <int32_t*> zeroed(keep, last - first + 1, 4)
    cdef uint32_t at, others = last - first
    cdef Pulse pulse = pulse_for(tick)
    cdef int32_t a, b, slot, i, begin = 0
    cdef bint repeats = False

    with nogil:
        for slot in range(lstart[first], stop):
            end[llisted[slot] + 1] += 1
        for b in range(rights):
            end[b + 1] += end[b]
        for a in range(first, last):
            for slot in range(lstart[a], lstart[a + 1]):
                if slot < stop - 2 * AHEAD:
                    prefetch(end + llisted[slot + 2 * AHEAD])
                    prefetch(grouped + end[llisted[slot + AHEAD]])
                b = llisted[slot]
                grouped[end[b]] = Listing(a - first, slot, slot - lstart[a])
                end[b] += 1
            beat(&pulse, 1 + lstart[a + 1] - lstart[a])
        for b in range(rights):
            for slot in range(rstart[b], rstart[b + 1]):
                at = min(<uint32_t> (rlisted[slot] - first), others)
                repeats |= (seen[at] > rstart[b]) & (at < others)
                seen[at] = slot + 1
            for i in range(begin, end[b]):
                prefetch(seen + grouped[i + AHEAD].owner)
                prefetch(lback + grouped[i + AHEAD].slot)
                a = grouped[i].owner
                repeats |= i > begin and grouped[i - 1].owner == a
                if seen[a] > rstart[b]:
                    lback[grouped[i].slot] = seen[a] - 1 - rstart[b]
                    rback[seen[a] - 1] = grouped[i].rank
                else:
                    lback[grouped[i].slot] = -1
            beat(&pulse, 1 + rstart[b + 1] - rstart[b] + end[b] - begin)
            begin = end[b]
    return repeats


def find(left, right, left_ids, right_ids):
    """The left slot of each pair, or -1. It searches the shorter of the two lists."""
    cdef Half L = half(left), R = half(right)
    cdef const int32_t* lefts = ints(left_ids)
    cdef const int32_t* rights = ints(right_ids)
    cdef Py_ssize_t i, count = len(left_ids)
    slots = np.full(count, -1, np.int32)
    cdef int32_t* found = ints(slots)
    cdef int32_t a, b, slot
    with nogil:
        for i in range(count):
            a, b = lefts[i], rights[i]
            if L.start[a + 1] - L.start[a] <= R.start[b + 1] - R.start[b]:
                for slot in range(L.start[a], L.start[a + 1]):
                    if L.partner[slot] == b:
                        found[i] = slot
                        break
            else:
                for slot in range(R.start[b], R.start[b + 1]):
                    if R.partner[slot] == a:
                        found[i] = L.start[a] + R.back[slot]
                        break
    return slots
