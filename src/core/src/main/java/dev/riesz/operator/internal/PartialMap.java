package dev.riesz.operator.internal;

import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Linearization;
import dev.riesz.space.HilbertSpace;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A map that learns whether it is defined at a point only by trying to compute its value there, as
 * when that value is the solution of an inner equation. It keeps its last result, so that {@link
 * #isDefinedAt} and the evaluation that follows share the work. Where it is not defined, its value
 * is NaN.
 */
public final class PartialMap<X, Y> implements FrechetDifferentiable<X, Y>, Approximate {
  /**
   * Throws {@link Undefined} where the map is not defined. A cancellation passes, and is not kept.
   */
  @FunctionalInterface
  public interface Attempt<X, Y> {
    Linearization<X, Y> at(X x);
  }

  private record Known<X, Y>(
      X point, @Nullable Linearization<X, Y> result, Optional<String> whyUndefined) {}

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

  private Known<X, Y> at(X x) {
    Known<X, Y> known = last;
    if (known == null
        || domain.norm(domain.subtract(domain.requireMember(x, "the argument"), known.point()))
            != 0) {
      X own = domain.scale(1, domain.requireMember(x, "the argument"));
      try {
        known = new Known<>(own, attempt.at(own), Optional.empty());
      } catch (Undefined e) {
        known = new Known<>(own, null, Optional.of(e.reason()));
      }
      last = known;
    }
    return known;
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
    return at(x).result() != null;
  }

  @Override
  public Optional<String> whyUndefinedAt(X x) {
    return at(x).whyUndefined();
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
    Known<X, Y> known = at(x);
    Linearization<X, Y> result = known.result();
    return result != null
        ? new Linearization<>(codomain.scale(1, result.value()), result.derivative())
        : new Linearization<>(
            codomain.scale(Double.NaN, codomain.zero()),
            () -> {
              throw new Undefined(
                  "the map has no derivative here, since %s", known.whyUndefined().orElseThrow());
            });
  }

  @Override
  public Accuracy accuracy() {
    return accuracy;
  }
}
