package dev.riesz.solve.internal.model;

import dev.riesz.internal.Vectors;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Linearization;
import dev.riesz.operator.Operators;
import dev.riesz.solve.Loss;
import dev.riesz.space.ArraySpace;
import dev.riesz.space.Components;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.internal.Spaces;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A point with its residual, and its derivative once that is asked for. */
public final class Iterate<X, Y> {
  private final X point;
  private final Y residual;
  private final double norm;
  private final double plainNorm;
  private final FrechetDifferentiable<X, Y> f;
  private final Supplier<LinearOperator<X, Y>> source;
  private @Nullable LinearOperator<X, Y> derivative;
  private @Nullable X gradient;

  public Iterate(FrechetDifferentiable<X, Y> f, X point, @Nullable Loss loss) {
    Linearization<X, Y> local = f.linearize(point);
    this.f = f;
    this.point = point;
    // A copy, since F may return a buffer that it fills again at the next point.
    Y value = f.codomain().scale(1, f.codomain().requireMember(local.value(), "F(x)"));
    this.plainNorm = f.codomain().norm(value);
    if (loss == null) {
      this.residual = value;
      this.norm = plainNorm;
      this.source = local.derivative();
    } else {
      Components<Y> entries = Spaces.components(f.codomain(), "a loss");
      double[] r = entries.toComponents(value);
      this.residual = entries.fromComponents(Vectors.map(r, loss::root));
      this.norm = f.codomain().norm(residual);
      this.source =
          () ->
              Operators.diagonal(f.codomain(), Vectors.map(r, loss::rootSlope))
                  .compose(local.derivative().get());
    }
  }

  /** ‖F(x)‖. All else here is of F as a loss has changed it. */
  public double plainNorm() {
    return plainNorm;
  }

  public X point() {
    return point;
  }

  public Y residual() {
    return residual;
  }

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

  /**
   * What the linear model at another point missed here, where it predicted F to fall by t·image.
   */
  public Y missedBy(Iterate<X, Y> from, double t, Y image) {
    return f.codomain().combine(1, f.codomain().subtract(residual, from.residual), t, image);
  }

  private static void requireSame(HilbertSpace<?> found, HilbertSpace<?> expected, String side) {
    // A user's space need not define equals, so only those that can be told apart are compared.
    if (found instanceof ArraySpace && expected instanceof ArraySpace) {
      Spaces.requireEqual(found, expected, "the " + side + " of F'(x) and of F");
    }
  }
}
