cdef inline double support(double strength) noexcept:
    """The grammar's score for what a rule licenses: any rule counts, and a strong one more."""
    return 0.5 + 0.5 * strength
