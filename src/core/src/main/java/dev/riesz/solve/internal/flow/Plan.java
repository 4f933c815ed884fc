package dev.riesz.solve.internal.flow;

import dev.riesz.solve.Schedule;

/**
 * How a regularising solver chooses ε.
 *
 * @param normalised whether ε is relative to ‖F′(start)‖²
 * @param heuristic whether to stop by the quasi-optimality rule, which {@link Regulariser}
 *     describes
 */
public record Plan(Schedule schedule, boolean normalised, boolean heuristic) {}
