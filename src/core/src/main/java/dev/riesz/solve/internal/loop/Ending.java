package dev.riesz.solve.internal.loop;

import dev.riesz.solve.Iteration;
import java.util.List;

/** The result of a run of {@link SolverLoop}, from which a solver makes its public solution. */
public record Ending<X>(
    X point,
    double residualNorm,
    Termination<X, ?> verdict,
    List<Iteration> history,
    int evaluations) {}
