from libc.stdint cimport uint64_t


# FNV-1a over code points. Stored constraints hold its results, so it must not change.
cdef inline uint64_t mix(uint64_t state, Py_UCS4 letter) noexcept:
    return (state ^ <uint64_t>letter) * 1099511628211ULL


cdef inline uint64_t mix_text(uint64_t state, str text) noexcept:
    cdef Py_UCS4 letter
    for letter in text:
        state = mix(state, letter)
    return state


cdef inline uint64_t seed() noexcept:
    return 14695981039346656037ULL


cdef inline uint64_t finish(uint64_t state) noexcept:
    """32 well-mixed bits."""
    return ((state ^ state >> 32) * 0x9E3779B97F4A7C15ULL) >> 32
