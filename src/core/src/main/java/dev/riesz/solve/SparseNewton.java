package dev.riesz.solve;

import static dev.riesz.internal.Checks.require;

import dev.riesz.internal.Checks;
import dev.riesz.linear.Route;
import dev.riesz.solve.internal.l1.L1Descent;
import dev.riesz.solve.internal.l1.L1Newton;
import dev.riesz.solve.internal.l1.L1Steps;
import dev.riesz.solve.internal.loop.Settings;
import dev.riesz.solve.internal.loop.SolverLoop;
import dev.riesz.solve.internal.loop.Stepper;
import java.util.Set;
import java.util.function.DoubleBinaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Finds a root with few nonzero components of an under-determined equation: x ← x − γw, where w has
 * the least ℓ1 norm among the solutions of Jw = F(x). With m equations, each step from 0 adds at
 * most m nonzeros. Both spaces need components; ℓ1 is weighted by the domain's weights and by
 * {@link Problem#withL1Weights}. In the step rules, p = ‖F(x)‖∞.
 *
 * <p>See Polyak and Tremba, "Sparse solutions of optimal control via Newton method for
 * under-determined systems".
 */
public final class SparseNewton extends IterativeSolver<SparseNewton> {
  /** γ from p and ‖w‖₁; null for the adaptive rule. */
  private final @Nullable DoubleBinaryOperator rule;

  private final int freeSteps;
  private final boolean leastNorm;

  /** Makes the solver with the adaptive rule, which needs no constants. */
  public SparseNewton() {
    this(Settings.DEFAULT, null, Integer.MAX_VALUE, false);
  }

  private SparseNewton(
      Settings settings, @Nullable DoubleBinaryOperator rule, int freeSteps, boolean leastNorm) {
    super(settings);
    require(
        !leastNorm || freeSteps == Integer.MAX_VALUE,
        "a fixed support rules out the least norm: choose one of the two");
    this.rule = rule;
    this.freeSteps = freeSteps;
    this.leastNorm = leastNorm;
  }

  /** Takes γ = 1. */
  public SparseNewton withFullSteps() {
    return new SparseNewton(settings, (p, length) -> 1, freeSteps, leastNorm);
  }

  /** Takes γ = min(1, μ²/(Lp)), the paper's (13), with μ and L as in {@link SparseGuarantees}. */
  public SparseNewton withConstants(double mu, double lipschitz) {
    double beta =
        Checks.positive(mu, "mu") * mu / Checks.positive(lipschitz, "the Lipschitz constant");
    return new SparseNewton(settings, (p, length) -> beta / p, freeSteps, leastNorm);
  }

  /** Takes γ = min(1, p/(L‖w‖₁²)), the paper's (14). */
  public SparseNewton withLipschitzConstant(double lipschitz) {
    Checks.positive(lipschitz, "the Lipschitz constant");
    return new SparseNewton(
        settings, (p, length) -> p / length / length / lipschitz, freeSteps, leastNorm);
  }

  /** After this many steps, changes only the components that are then nonzero. */
  public SparseNewton withSupportFixedAfter(int steps) {
    return new SparseNewton(
        settings, rule, Checks.atLeast(steps, 0, "the number of steps"), leastNorm);
  }

  /**
   * Goes on to a local minimiser of ‖x‖₁ among the roots, by moving towards the least-ℓ1 solution
   * of each linearisation. With the adaptive rule the moves have step control; with another rule
   * they are taken from the start, as that rule says, and can cycle.
   */
  public SparseNewton withLeastNorm() {
    return new SparseNewton(settings, rule, freeSteps, true);
  }

  @Override
  SparseNewton with(Settings changed) {
    return new SparseNewton(changed, rule, freeSteps, leastNorm);
  }

  @Override
  Set<Problem.Part> honours() {
    return Set.of(Problem.Part.L1_WEIGHTS);
  }

  @Override
  <X, Y> Stepper<X, Y> stepper(SolverLoop<X, Y> loop) {
    require(
        settings.route() == Route.AUTOMATIC || settings.route() == Route.DENSE,
        "SparseNewton needs the rows of the derivative, so it has no route %s",
        settings.route());
    L1Steps<X, Y> steps = new L1Steps<>(loop);
    Stepper<X, Y> root = new L1Newton<>(loop, steps, rule, freeSteps, leastNorm && rule != null);
    return leastNorm && rule == null ? new L1Descent<>(loop, steps).after(root) : root;
  }
}
