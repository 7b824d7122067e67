"""Deferred acceptance over levelled copies of the pairs, without building the copies."""

from libc.stdint cimport int32_t, int64_t

from popmatch._kernels.book cimport (
    Book, Cursor, Held, accepts, add, has_room, key_of, open_book, replace_worst, state_of, worst,
)
from popmatch._kernels.common cimport Pulse, beat, prefetch, pulse_for, zeroed


def propose(proposers, receivers, int32_t top, state, int64_t budget, tick):
    """Propose until everyone is content: from level 0, or onwards from `state`.

    Returns the rows of the new state. Starting a list again above `top` costs its length, and when
    that passes `budget` the result is None: where minimums cannot be met, proposals never end.
    """
    cdef Book book
    keep = []
    open_book(&book, proposers, receivers, top, state, keep)
    # A ring of the proposers who may want more. Each is in it at most once, and is marked while it is.
    cdef int32_t* ring = <int32_t*> zeroed(keep, book.P.size, 4)
    cdef int64_t head = 0, tail = 0, waiting = book.P.size, size = book.P.size, key
    cdef Pulse pulse = pulse_for(tick)
    cdef int32_t a, b, slot, end, loser, steps
    cdef Cursor* cursor

    with nogil:
        for a in range(book.P.size):
            ring[a], book.cursors[a].mark = a, True
        while waiting and budget >= 0:
            a = ring[head]
            head = head + 1 if head + 1 < size else 0
            waiting -= 1
            if waiting > 16 and head + 16 < size:
                prefetch(book.cursors + ring[head + 16])
                slot = book.cursors[ring[head + 8]].slot
                prefetch(book.P.partner + slot)
                prefetch(book.P.back + slot)
                prefetch(book.held + slot)
            cursor, end, steps = book.cursors + a, book.P.start[a + 1], 1
            cursor.mark = False
            while cursor.count < book.P.capacity[a]:
                if cursor.level + (cursor.slot == end) > top and cursor.count >= book.P.minimum[a]:
                    break
                if cursor.slot == end:
                    cursor.level += 1
                    cursor.slot = book.P.start[a]
                    if cursor.level > top:
                        budget -= 1 + end - cursor.slot
                        if budget < 0:
                            break
                    beat(&pulse, steps)
                    steps = 1
                    continue
                slot = cursor.slot
                cursor.slot += 1
                steps += 1
                b, key = book.P.partner[slot], key_of(&book, cursor.level, slot)
                if book.held[slot] or not accepts(&book, b, key):
                    continue
                cursor.count += 1
                if has_room(&book, b):
                    add(&book, b, Held(key, a, slot))
                    continue
                loser = worst(&book, b).who
                replace_worst(&book, b, Held(key, a, slot))
                book.cursors[loser].count -= 1
                if not book.cursors[loser].mark:
                    book.cursors[loser].mark = True
                    ring[tail] = loser
                    tail = tail + 1 if tail + 1 < size else 0
                    waiting += 1
            beat(&pulse, steps)
    return state_of(&book) if budget >= 0 else None
