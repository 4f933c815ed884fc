package dev.riesz.solve.internal.loop;

import static dev.riesz.internal.Checks.format;

import dev.riesz.solve.StopReason;
import dev.riesz.solve.internal.model.Iterate;
import java.util.OptionalDouble;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The end of a run.
 *
 * @param message is written only when read, since formatting figures is slow beside a small fit
 * @param point the point that the verdict is about, or null to leave the choice to the loop
 * @param error how far that point may lie from the exact root or minimiser, if that is known
 */
public record Termination<X, Y>(
    StopReason reason,
    Supplier<String> message,
    @Nullable Iterate<X, Y> point,
    OptionalDouble error)
    implements Outcome<X, Y> {

  public static <X, Y> Termination<X, Y> of(StopReason reason, String template, Object... values) {
    return new Termination<>(reason, () -> format(template, values), null, OptionalDouble.empty());
  }

  public boolean converged() {
    return reason.converged();
  }

  public boolean isRoot() {
    return reason == StopReason.ROOT;
  }

  /** The same verdict, for a point that is at least as good. */
  public Termination<X, Y> at(Iterate<X, Y> better) {
    return new Termination<>(reason, message, better, error);
  }

  /** The same verdict, with an estimate of the point's error if that is finite. */
  public Termination<X, Y> within(double estimate) {
    return new Termination<>(
        reason,
        message,
        point,
        Double.isFinite(estimate) ? OptionalDouble.of(estimate) : OptionalDouble.empty());
  }

  /** The same verdict, with text appended to its message. */
  public Termination<X, Y> and(String template, Object... values) {
    return new Termination<>(reason, () -> message.get() + format(template, values), point, error);
  }

  /** The point that the verdict is about, given the one at which it was asked for. */
  public Iterate<X, Y> pointOr(Iterate<X, Y> asked) {
    return point != null ? point : asked;
  }
}
