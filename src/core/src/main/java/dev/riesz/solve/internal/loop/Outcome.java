package dev.riesz.solve.internal.loop;

/** What a method makes of a point: a step from it, or the end of the run. */
public sealed interface Outcome<X, Y> permits Step, Termination {}
