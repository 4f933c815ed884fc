package dev.riesz.solve.internal.model;

import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Linearization;
import dev.riesz.operator.Operators;
import dev.riesz.operator.internal.Entrywise;
import dev.riesz.solve.Loss;
import dev.riesz.space.ArraySpace;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.internal.Spaces;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A point x with its residual F(x), and with its derivative once that is asked for. Both belong to
 * the function that the solver minimises: a robust loss first replaces each component r by
 * sign(r)√ρ(r), and the solver may then rescale each equation by a factor, its weight.
 */
public final class Iterate<X, Y> {
  private final FrechetDifferentiable<X, Y> f;
  private final X point;
  private final Y residual;
  private final double norm;
  private final double plainNorm;
  private final Supplier<LinearOperator<X, Y>> source;
  private final double @Nullable [] weights;
  private final @Nullable Iterate<X, Y> unweighted;
  private @Nullable LinearOperator<X, Y> derivative;
  private @Nullable X gradient;

  public Iterate(FrechetDifferentiable<X, Y> f, X point, @Nullable Loss loss) {
    Linearization<X, Y> local = f.linearize(point);
    this.f = f;
    this.point = point;
    this.weights = null;
    this.unweighted = null;
    // A copy, since F may return a buffer that it fills again at the next point.
    Y value = f.codomain().scale(1, f.codomain().requireMember(local.value(), "F(x)"));
    this.plainNorm = f.codomain().norm(value);
    if (loss == null) {
      this.residual = value;
      this.norm = plainNorm;
      this.source = local.derivative();
    } else {
      Linearization<X, Y> robust =
          Entrywise.of(f.codomain(), "a loss")
              .map(new Linearization<>(value, local.derivative()), loss::root, loss::rootSlope);
      this.residual = robust.value();
      this.norm = f.codomain().norm(residual);
      this.source = robust.derivative();
    }
  }

  private Iterate(Iterate<X, Y> base, double[] weights) {
    LinearOperator<Y, Y> weigh = Operators.diagonal(base.f.codomain(), weights);
    this.f = base.f;
    this.point = base.point;
    this.plainNorm = base.plainNorm;
    this.weights = weights;
    this.unweighted = base;
    this.residual = weigh.apply(base.residual);
    this.norm = f.codomain().norm(residual);
    this.source = () -> weigh.compose(base.derivative());
  }

  /** This point with a factor on each equation in place of its present ones; with none, if null. */
  @SuppressWarnings("ReferenceEquality")
  public Iterate<X, Y> weighted(double @Nullable [] factors) {
    Iterate<X, Y> base = unweighted == null ? this : unweighted;
    return factors == weights ? this : factors == null ? base : new Iterate<>(base, factors);
  }

  public boolean isWeighted() {
    return weights != null;
  }

  /** The factor on an equation. */
  public double weight(int row) {
    return weights == null ? 1 : weights[row];
  }

  /** ‖F(x)‖ for the user's F, without the loss and the weights. */
  public double plainNorm() {
    return plainNorm;
  }

  /** √(2V), the norm that the user asks to have minimised: with the loss, and without weights. */
  public double costNorm() {
    return weighted(null).norm;
  }

  /** Whether F is zero, or has underflowed. */
  public boolean isExactRoot() {
    return costNorm() < Double.MIN_NORMAL;
  }

  public X point() {
    return point;
  }

  public Y residual() {
    return residual;
  }

  /** The norm of {@link #residual}, with the loss and the weights. */
  public double norm() {
    return norm;
  }

  public LinearOperator<X, Y> derivative() {
    if (derivative == null) {
      derivative = source.get();
      requireSame(derivative.domain(), f.domain(), "domain");
      requireSame(derivative.codomain(), f.codomain(), "codomain");
    }
    return derivative;
  }

  /** J*F/‖F‖, the gradient of ‖F‖. */
  public X gradient() {
    if (gradient == null) {
      Y unit = f.codomain().scale(1 / Math.max(norm, Double.MIN_NORMAL), residual);
      gradient = f.domain().scale(1, derivative().applyAdjoint(unit)); // a copy, as of F
    }
    return gradient;
  }

  /** F here, less F at another point. */
  public Y changeFrom(Iterate<X, Y> from) {
    return f.codomain().subtract(residual, from.residual);
  }

  /**
   * The error at this point of the linear model made at another: F(here) − (F(from) − t·image).
   *
   * @param image Js, where this point is {@code from} − t·s
   */
  public Y modelError(Iterate<X, Y> from, double t, Y image) {
    Y change = changeFrom(from);
    return f.codomain().combineInto(1, change, t, image, change);
  }

  private static void requireSame(HilbertSpace<?> found, HilbertSpace<?> expected, String side) {
    // A user's space need not define equals, so only those that can be told apart are compared.
    if (found instanceof ArraySpace && expected instanceof ArraySpace) {
      Spaces.requireEqual(found, expected, "the " + side + " of F'(x) and of F");
    }
  }
}
