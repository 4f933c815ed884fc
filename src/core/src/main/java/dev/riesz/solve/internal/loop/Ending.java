package dev.riesz.solve.internal.loop;

import dev.riesz.solve.Iteration;
import java.util.List;

/** Where a run of the loop ended, and why. */
public record Ending<X>(
    X point,
    double residualNorm,
    Termination<X, ?> verdict,
    List<Iteration> history,
    int evaluations) {}
