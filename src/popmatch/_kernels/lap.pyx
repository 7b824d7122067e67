"""One lap of rotations: move the proposers down their lists, through stable matchings only."""

from libc.stdint cimport int32_t, uint8_t

from popmatch._kernels.book cimport (
    Book, Cursor, Held, accepts, has_room, key_of, open_book, replace_worst, state_of, worst,
)
from popmatch._kernels.common cimport Pulse, beat, flags, pulse_for, zeroed

# A cursor's mark is FREE, STUCK, or one more than its place on the path.
cdef enum:
    FREE = 0
    STUCK = -1


cdef struct Step:
    int32_t who
    int32_t loses  # the slot that `who` loses when the step before is taken, or -1


cdef inline int32_t left_slot(Book* book, int32_t slot, bint mirrored) noexcept nogil:
    return book.R.start[book.P.partner[slot]] + book.P.back[slot] if mirrored else slot


def lap(proposers, receivers, int32_t top, state, bint mirrored, moved, int32_t target, tick):
    """Eliminate rotations from the stable `state` until nobody can move within one list's length.

    Sets `moved` at each pair that enters or leaves. That array and `target` go by the receivers' slots
    when `mirrored`. If the pair `target` enters, returns the rows of the state just after; else None.
    Each slot is passed at most once, and each pair that enters costs one heap update.
    """
    cdef Book book
    keep = []
    open_book(&book, proposers, receivers, top, state, keep)
    cdef Step* path = <Step*> zeroed(keep, book.P.size, sizeof(Step))
    cdef int32_t* passed = <int32_t*> zeroed(keep, book.P.size, 4)
    cdef uint8_t* marks = flags(moved)
    cdef Pulse pulse = pulse_for(tick)
    cdef int32_t root, a, b = 0, slot, depth, i, first, length
    cdef Cursor* cursor
    cdef Held* loser
    cdef bint found = False

    with nogil:
        root = depth = 0
        while root < book.P.size and not found:
            beat(&pulse, 1)
            if depth == 0:
                if book.cursors[root].mark == STUCK or book.cursors[root].count == 0:
                    root += 1
                    continue
                path[0], depth = Step(root, -1), 1
                book.cursors[root].mark = 1

            # Find the next copy that would accept the last proposer on the path.
            a = path[depth - 1].who
            cursor, length = book.cursors + a, book.P.start[a + 1] - book.P.start[a]
            while True:
                if passed[a] == length or (
                    cursor.level + (cursor.slot == book.P.start[a + 1]) > top and cursor.count > book.P.minimum[a]
                ):
                    cursor.mark = STUCK
                    break
                if cursor.slot == book.P.start[a + 1]:
                    cursor.level += 1
                    cursor.slot = book.P.start[a]
                slot = cursor.slot
                b = book.P.partner[slot]
                if not book.held[slot] and accepts(&book, b, key_of(&book, cursor.level, slot)):
                    if has_room(&book, b) or book.cursors[worst(&book, b).who].mark == STUCK:
                        cursor.mark = STUCK
                    break
                cursor.slot += 1
                passed[a] += 1
                if slot == path[depth - 1].loses:
                    # That pair has just risen a level, so the step before must choose again.
                    cursor.mark = FREE
                    break
            if cursor.mark <= 0:
                depth -= 1
                continue

            loser = worst(&book, b)
            first = book.cursors[loser.who].mark
            if first == FREE:
                path[depth] = Step(loser.who, loser.slot)
                depth += 1
                book.cursors[loser.who].mark = depth
                continue

            # The path has closed into a rotation: each proposer on it displaces the next.
            for i in range(first - 1, depth):
                a = path[i].who
                cursor = book.cursors + a
                slot = cursor.slot
                b = book.P.partner[slot]
                marks[left_slot(&book, worst(&book, b).slot, mirrored)] = True
                marks[left_slot(&book, slot, mirrored)] = True
                found |= left_slot(&book, slot, mirrored) == target
                replace_worst(&book, b, Held(key_of(&book, cursor.level, slot), a, slot))
                cursor.slot += 1
                cursor.mark = FREE
                passed[a] += 1
            depth = first - 1
    return state_of(&book) if found else None
