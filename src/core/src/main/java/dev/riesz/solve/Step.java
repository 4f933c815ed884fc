package dev.riesz.solve;

import java.util.OptionalInt;

/** An accepted step, with what the history shows of it. */
record Step<X, Y>(Iterate<X, Y> to, double length, OptionalInt rank, boolean finishing) {}
