"""Whole columns of a sheet's codes. NumPy would widen every index to 64 bits, and make several passes."""

from libc.stdint cimport int32_t, int64_t, uint32_t

from popmatch._base.kernel cimport ints

import numpy as np


cdef object _plain(values):
    return np.ascontiguousarray(values, np.int32)


def take(values, positions):
    """`values[positions]`."""
    values, positions = _plain(values), _plain(positions)
    result = np.empty(len(positions), np.int32)
    cdef const int32_t* source = ints(values)
    cdef const int32_t* at = ints(positions)
    cdef int32_t* out = ints(result)
    cdef uint32_t bound = len(values)
    cdef int64_t i
    for i in range(len(positions)):
        if <uint32_t> at[i] >= bound:
            raise IndexError(at[i])
        out[i] = source[at[i]]
    return result


def in_order(codes, uint32_t bound):
    """The different codes in the order in which they first occur, and the position of each among them."""
    codes = _plain(codes)
    numbers, different = np.zeros(bound, np.int32), np.empty(min(bound, len(codes)), np.int32)
    positions = np.empty(len(codes), np.int32)
    cdef const int32_t* code = ints(codes)
    cdef int32_t* number = ints(numbers)
    cdef int32_t* found = ints(different)
    cdef int32_t* position = ints(positions)
    cdef int32_t size = 0
    cdef int64_t i
    for i in range(len(codes)):
        if <uint32_t> code[i] >= bound:
            raise IndexError(code[i])
        if not number[code[i]]:
            found[size] = code[i]
            size += 1
            number[code[i]] = size
        position[i] = number[code[i]] - 1
    return different[:size], positions


def has_repeats(owners, listed, uint32_t bound):
    """Whether any owner lists a number twice. Each owner's entries lie together."""
    owners, listed = _plain(owners), _plain(listed)
    if len(owners) != len(listed):
        raise ValueError("each entry needs an owner")
    last_owners = np.full(bound, -1, np.int32)
    cdef const int32_t* owner = ints(owners)
    cdef const int32_t* entry = ints(listed)
    cdef int32_t* last_owner = ints(last_owners)
    cdef int64_t i
    for i in range(len(listed)):
        if <uint32_t> entry[i] >= bound:
            raise IndexError(entry[i])
        if last_owner[entry[i]] == owner[i]:
            return True
        last_owner[entry[i]] = owner[i]
    return False


def column(codes, start, rows, int64_t c):
    """The codes of column `c` in these rows, with 0 past the end of a row."""
    codes, start, rows = _plain(codes), _plain(start), _plain(rows)
    result = np.empty(len(rows), np.int32)
    cdef const int32_t* code = ints(codes)
    cdef const int32_t* begin = ints(start)
    cdef const int32_t* row = ints(rows)
    cdef int32_t* out = ints(result)
    cdef uint32_t height = len(start) - 1
    cdef int64_t i, at
    for i in range(len(rows)):
        if <uint32_t> row[i] >= height or c < 0:
            raise IndexError(row[i], c)
        at = begin[row[i]] + c
        out[i] = code[at] if at < begin[row[i] + 1] else 0
    return result


def cells(codes, start, rows, columns):
    """For each cell of these rows and rising columns that is not empty: which row, which column, its code."""
    codes, start, rows, columns = _plain(codes), _plain(start), _plain(rows), _plain(columns)
    cdef int64_t i, j, at, size = 0, width = len(columns), room = min(len(codes), len(rows) * width)
    found = [np.empty(room, np.int32) for _ in range(3)]
    cdef const int32_t* code = ints(codes)
    cdef const int32_t* begin = ints(start)
    cdef const int32_t* row = ints(rows)
    cdef const int32_t* wanted = ints(columns)
    cdef int32_t* which_row = ints(found[0])
    cdef int32_t* which_column = ints(found[1])
    cdef int32_t* out = ints(found[2])
    cdef uint32_t height = len(start) - 1
    for i in range(len(rows)):
        if <uint32_t> row[i] >= height:
            raise IndexError(row[i])
        for j in range(width):
            at = <int64_t> begin[row[i]] + <uint32_t> wanted[j]
            if at >= begin[row[i] + 1]:
                break
            if code[at]:
                if size == room:
                    raise ValueError("a row or a column is asked for twice")
                which_row[size], which_column[size], out[size] = i, j, code[at]
                size += 1
    return tuple(values[:size] for values in found)
