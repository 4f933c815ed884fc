package dev.riesz.operator.internal;

import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Linearization;
import dev.riesz.space.HilbertSpace;
import org.jspecify.annotations.Nullable;

/**
 * A map that learns whether it is defined at a point only by trying to compute its value there, as
 * when that value is the solution of an inner equation. It keeps its last result, so that {@link
 * #isDefinedAt} and the evaluation that follows share the work. Where it is not defined, its value
 * is NaN.
 */
public final class PartialMap<X, Y> implements FrechetDifferentiable<X, Y>, Approximate {
  /** Returns null where the map is not defined. */
  @FunctionalInterface
  public interface Attempt<X, Y> {
    @Nullable Linearization<X, Y> at(X x);
  }

  private record Known<X, Y>(X point, @Nullable Linearization<X, Y> result) {}

  private final HilbertSpace<X> domain;
  private final HilbertSpace<Y> codomain;
  private final Accuracy accuracy;
  private final Attempt<X, Y> attempt;
  private volatile @Nullable Known<X, Y> last;

  public PartialMap(
      HilbertSpace<X> domain, HilbertSpace<Y> codomain, Accuracy accuracy, Attempt<X, Y> attempt) {
    this.accuracy = accuracy;
    this.domain = domain;
    this.codomain = codomain;
    this.attempt = attempt;
  }

  private @Nullable Linearization<X, Y> at(X x) {
    Known<X, Y> known = last;
    if (known == null
        || domain.norm(domain.subtract(domain.requireMember(x, "the argument"), known.point()))
            != 0) {
      X own = domain.scale(1, domain.requireMember(x, "the argument"));
      known = new Known<>(own, attempt.at(own));
      last = known;
    }
    return known.result();
  }

  @Override
  public HilbertSpace<X> domain() {
    return domain;
  }

  @Override
  public HilbertSpace<Y> codomain() {
    return codomain;
  }

  @Override
  public boolean isDefinedAt(X x) {
    return at(x) != null;
  }

  @Override
  public Y apply(X x) {
    return linearize(x).value();
  }

  @Override
  public LinearOperator<X, Y> derivative(X x) {
    return linearize(x).derivative().get();
  }

  @Override
  public Linearization<X, Y> linearize(X x) {
    Linearization<X, Y> result = at(x);
    return result != null
        ? new Linearization<>(codomain.scale(1, result.value()), result.derivative())
        : new Linearization<>(
            codomain.scale(Double.NaN, codomain.zero()),
            () -> {
              throw new IllegalArgumentException(
                  "the map has no derivative here, as its inner equation has no solution that could"
                      + " be found");
            });
  }

  @Override
  public Accuracy accuracy() {
    return accuracy;
  }
}
