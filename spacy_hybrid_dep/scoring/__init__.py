"""What scores a move or names an arc: oracles, constraints and labellers."""
