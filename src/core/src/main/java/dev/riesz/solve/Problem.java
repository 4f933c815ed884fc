package dev.riesz.solve;

import static dev.riesz.internal.Checks.format;
import static dev.riesz.internal.Checks.require;

import dev.riesz.internal.Checks;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.internal.Entrywise;
import dev.riesz.solve.internal.loop.Refusal;
import dev.riesz.space.Components;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.internal.Spaces;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * An equation, a start, and whatever else belongs to this one problem. Immutable. A solver that
 * cannot honour a part refuses the problem.
 *
 * @param <X> the vectors of the domain
 * @param <Y> the vectors of the codomain
 */
public final class Problem<X, Y> {
  /** The optional parts, named as messages name them. */
  enum Part {
    LISTENER,
    PROJECTION,
    PRECONDITIONER,
    BOUNDS,
    LOSS,
    REFERENCE,
    L1_WEIGHTS,
    NOISE_LEVEL,
    FIRST_INVERSE
  }

  private final FrechetDifferentiable<X, Y> function;
  private final X start;
  private final Extras<X> extras;

  /**
   * The optional parts. An instance is filled in before its problem is made, and never changed
   * after.
   */
  private static final class Extras<X> {
    final Set<Part> parts = new TreeSet<>();
    @Nullable Listener<X> listener;
    @Nullable UnaryOperator<X> projection;
    @Nullable LinearOperator<X, X> preconditioner;
    double @Nullable [] lower;
    double @Nullable [] upper;
    @Nullable Loss loss;
    @Nullable X reference;
    double @Nullable [] l1Weights;
    @Nullable LinearOperator<X, X> firstInverse;

    /** The ‖F‖ at which to stop, if there is a noise level. */
    OptionalDouble discrepancy = OptionalDouble.empty();

    private Extras<X> copy() {
      Extras<X> copy = new Extras<>();
      copy.parts.addAll(parts);
      copy.listener = listener;
      copy.projection = projection;
      copy.preconditioner = preconditioner;
      copy.lower = lower;
      copy.upper = upper;
      copy.loss = loss;
      copy.reference = reference;
      copy.l1Weights = l1Weights;
      copy.firstInverse = firstInverse;
      copy.discrepancy = discrepancy;
      return copy;
    }
  }

  private Problem(FrechetDifferentiable<X, Y> function, X start, Extras<X> extras) {
    this.function = function;
    this.start = start;
    this.extras = extras;
  }

  /** Returns the problem F(x) = 0 from a start, which must be a finite vector of F's domain. */
  public static <X, Y> Problem<X, Y> of(FrechetDifferentiable<X, Y> f, X start) {
    return new Problem<>(f, ownCopy(f.domain(), start, "the start"), new Extras<>());
  }

  private static <X> X ownCopy(HilbertSpace<X> space, X x, String name) {
    return space.scale(1, Spaces.requireFinite(space, x, name));
  }

  /** The same problem from another start, which must meet the bounds. */
  Problem<X, Y> withStart(X other) {
    return new Problem<>(function, ownCopy(function.domain(), other, "the start"), extras);
  }

  private Problem<X, Y> with(Part part, Consumer<Extras<X>> change) {
    Extras<X> changed = extras.copy();
    changed.parts.add(part);
    change.accept(changed);
    return new Problem<>(function, start, changed);
  }

  /**
   * Returns this problem with bounds on the components of x, which the start must meet. A bound may
   * be infinite, and equal bounds fix a component. F is never evaluated outside them. A signal's
   * components are its Laguerre coefficients.
   */
  public Problem<X, Y> withBounds(double[] lower, double[] upper) {
    Components<X> entries = Spaces.components(function.domain(), "a bound");
    double[] low = Checks.length(lower, entries.dimension(), "the array of lower bounds").clone(),
        high = Checks.length(upper, entries.dimension(), "the array of upper bounds").clone(),
        x = entries.toComponents(start);
    for (int j = 0; j < x.length; j++) {
      if (!(x[j] >= low[j] && x[j] <= high[j])) {
        require(
            low[j] <= high[j],
            "the bounds of component %d must be numbers with lower <= upper, but are [%s, %s]",
            j,
            low[j],
            high[j]);
        throw new IllegalArgumentException(
            format(
                "component %d of the start is %s, outside its bounds [%s, %s]",
                j, x[j], low[j], high[j]));
      }
    }
    return with(
        Part.BOUNDS,
        e -> {
          e.lower = low;
          e.upper = high;
        });
  }

  /**
   * Returns this problem with a robust loss on the components of F. For a signal those are its
   * Laguerre coefficients: sample it first, for a loss in time.
   */
  public Problem<X, Y> withLoss(Loss loss) {
    Entrywise.of(function.codomain(), "a loss");
    return with(Part.LOSS, e -> e.loss = loss);
  }

  /** Returns this problem with the point that a minimum-norm or regularising solver keeps near. */
  public Problem<X, Y> withReference(X reference) {
    X copy = ownCopy(function.domain(), reference, "the reference point");
    return with(Part.REFERENCE, e -> e.reference = copy);
  }

  /**
   * Returns this problem with a positive weight for each component in the ℓ1 norm, which multiplies
   * the domain's own. An infinite weight keeps a component at 0, where it must start.
   */
  public Problem<X, Y> withL1Weights(double[] weights) {
    double[] x = Spaces.components(function.domain(), "the l1 norm").toComponents(start);
    double[] copy = Checks.length(weights, x.length, "the array of l1 weights").clone();
    for (int j = 0; j < x.length; j++) {
      if (!(copy[j] > 0 && (x[j] == 0 || Double.isFinite(copy[j])))) {
        throw new IllegalArgumentException(
            format(
                "l1 weight %d must be positive, and finite unless the start is 0 there, but is %s",
                j, copy[j]));
      }
    }
    return with(Part.L1_WEIGHTS, e -> e.l1Weights = copy);
  }

  /**
   * Returns this problem with the discrepancy principle: any solver stops once ‖F‖ ≤ τ·noise, where
   * the noise is the norm of the data's error in the codomain. τ is at least 1, and 1.1 to 1.5 is
   * usual.
   */
  public Problem<X, Y> withNoiseLevel(double noise, double tau) {
    require(tau >= 1 && Double.isFinite(tau), "tau must be finite and at least 1, but is %s", tau);
    double level = tau * Checks.positive(noise, "the noise level");
    return with(Part.NOISE_LEVEL, e -> e.discrepancy = OptionalDouble.of(level));
  }

  /**
   * Returns this problem with B(0) for {@link RegularisedFlow#withInverseUpdates()}: an
   * approximation of (J*J + εI)⁻¹ at the start, in the equation's own units.
   */
  public Problem<X, Y> withFirstInverse(LinearOperator<X, X> inverse) {
    Spaces.requireEqual(inverse.domain(), function.domain(), "the first inverse");
    Spaces.requireEqual(inverse.codomain(), function.domain(), "the first inverse");
    return with(Part.FIRST_INVERSE, e -> e.firstInverse = inverse);
  }

  /** Returns this problem with a listener. */
  public Problem<X, Y> withListener(Listener<X> listener) {
    return with(Part.LISTENER, e -> e.listener = listener);
  }

  /**
   * Returns this problem with a map that each trial point passes through before F is evaluated, to
   * wrap an angle, say. It does not change what counts as convergence.
   */
  public Problem<X, Y> withProjection(UnaryOperator<X> projection) {
    return with(Part.PROJECTION, e -> e.projection = projection);
  }

  /**
   * Returns this problem with a self-adjoint, positive definite approximation of (J*J)⁻¹. Linear
   * steps then run matrix-free, by conjugate gradients.
   */
  public Problem<X, Y> withPreconditioner(LinearOperator<X, X> preconditioner) {
    Spaces.requireEqual(preconditioner.domain(), function.domain(), "the preconditioner");
    Spaces.requireEqual(preconditioner.codomain(), function.domain(), "the preconditioner");
    return with(Part.PRECONDITIONER, e -> e.preconditioner = preconditioner);
  }

  /** Returns F. */
  public FrechetDifferentiable<X, Y> function() {
    return function;
  }

  /** Returns a copy of the start. */
  public X start() {
    return function.domain().scale(1, start);
  }

  /** Returns a copy of the lower bounds on the components of x, if there are bounds. */
  public Optional<double[]> lowerBounds() {
    return Optional.ofNullable(extras.lower).map(double[]::clone);
  }

  /** Returns a copy of the upper bounds, if there are bounds. */
  public Optional<double[]> upperBounds() {
    return Optional.ofNullable(extras.upper).map(double[]::clone);
  }

  /** Returns the robust loss, if there is one. */
  public Optional<Loss> loss() {
    return Optional.ofNullable(extras.loss);
  }

  /** Returns a copy of the reference point, if there is one. */
  public Optional<X> reference() {
    return Optional.ofNullable(extras.reference).map(x -> function.domain().scale(1, x));
  }

  /** Returns a copy of the weights in the ℓ1 norm, if there are any. */
  public Optional<double[]> l1Weights() {
    return Optional.ofNullable(extras.l1Weights).map(double[]::clone);
  }

  /** Returns τ·noise, the ‖F‖ at which to stop, if there is a noise level. */
  public OptionalDouble discrepancy() {
    return extras.discrepancy;
  }

  /** Returns the B(0) given by {@link #withFirstInverse}, if there is one. */
  public Optional<LinearOperator<X, X>> firstInverse() {
    return Optional.ofNullable(extras.firstInverse);
  }

  /** Returns the listener, if there is one. */
  public Optional<Listener<X>> listener() {
    return Optional.ofNullable(extras.listener);
  }

  /** Returns the map that trial points pass through, if there is one. */
  public Optional<UnaryOperator<X>> projection() {
    return Optional.ofNullable(extras.projection);
  }

  /** Returns the preconditioner, if there is one. */
  public Optional<LinearOperator<X, X>> preconditioner() {
    return Optional.ofNullable(extras.preconditioner);
  }

  void requireOnly(Set<Part> honoured, Solver solver) {
    for (Part part : extras.parts) {
      if (!honoured.contains(part)) {
        throw new Refusal(
            format(
                "%s cannot honour the problem's %s: leave that out, or choose another solver",
                solver instanceof StepSolver ? "A StepMethod" : solver.getClass().getSimpleName(),
                part.name().toLowerCase(Locale.ROOT).replace('_', ' ')));
      }
    }
  }
}
