package dev.riesz.identify;

import dev.riesz.signal.TransferFunction;
import dev.riesz.solve.Solution;
import java.util.List;

/**
 * A reduced model.
 *
 * @param model the model, stable and with a monic denominator
 * @param error the L² norm of the difference of the two responses
 * @param relativeError that, over the norm of the system's response
 * @param solution the solver's account of the final fit
 * @param warnings the reasons, if any, to doubt the result
 */
public record Reduction(
    TransferFunction model,
    double error,
    double relativeError,
    Solution<double[]> solution,
    List<String> warnings) {}
