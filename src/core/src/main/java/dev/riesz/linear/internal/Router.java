package dev.riesz.linear.internal;

import dev.riesz.internal.Sparse;
import dev.riesz.internal.factor.Factoriser;
import dev.riesz.linear.Route;
import dev.riesz.linear.internal.krylov.KrylovResult;
import dev.riesz.linear.internal.sparse.SparseStep;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.internal.Entries;
import dev.riesz.operator.internal.QrFactored;
import dev.riesz.space.Coordinates;
import dev.riesz.space.HilbertSpace;
import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the route of each linear step in one solve, by its estimated cost. What iterating will
 * cost cannot be foreseen. So where a factorisation is dear, steps iterate until they have spent
 * about as much, and factor from then on.
 */
public final class Router {
  /**
   * Up to these sides a dense factorisation is taken for its rank and its scaling: whatever the
   * structure, and where there is none.
   */
  private static final int ALWAYS_DENSE = 100;

  private static final int SMALL_SIDE = 200;

  /** Up to this side it is taken for a single use, or to end a stall. */
  private static final int AFFORDABLE_SIDE = 1000;

  private static final long DENSE_ENTRIES = 1L << 25;

  /** A factorisation that costs no more than so many iterations is made at once. */
  private static final int FREE_ITERATIONS = 300;

  /** How much faster a factorisation's multiplications run than an iteration's. */
  private static final int BLOCKED_GAIN = 6;

  public final Factoriser factoriser = new Factoriser();
  private final Route requested;
  private final boolean once;
  private WeakReference<@Nullable LinearOperator<?, ?>> asked = new WeakReference<>(null);
  private Route answer = Route.MATRIX_FREE;
  private long spent;
  private boolean insists;

  /**
   * @param once whether there is one operator to factor, and not one for each step of a solver
   */
  public Router(Route requested, boolean once) {
    this.requested = requested;
    this.once = once;
  }

  public Route requested() {
    return requested;
  }

  /** The route for an operator. Its own solver counts as matrix-free. */
  @SuppressWarnings("ReferenceEquality")
  public synchronized Route routeFor(LinearOperator<?, ?> a) {
    if (asked.get() != a || answer == Route.MATRIX_FREE) {
      answer = choose(a);
      asked = new WeakReference<>(a);
    }
    return answer;
  }

  private Route choose(LinearOperator<?, ?> a) {
    if (requested != Route.AUTOMATIC || a.solver().isPresent()) {
      return requested == Route.AUTOMATIC ? Route.MATRIX_FREE : requested;
    }
    if (a instanceof QrFactored<?>) {
      return Route.SMALL_SIDE;
    }
    long small = Math.min(dimension(a.domain()), dimension(a.codomain())),
        large = Math.max(dimension(a.domain()), dimension(a.codomain()));
    if (large == Integer.MAX_VALUE) {
      return small <= SMALL_SIDE ? Route.SMALL_SIDE : Route.MATRIX_FREE;
    }
    boolean given = a.matrix().isPresent(),
        fits = given || small <= 16 || small * large <= DENSE_ENTRIES;
    if (fits && (small <= ALWAYS_DENSE || (once && (given || small <= AFFORDABLE_SIDE)))) {
      return Route.DENSE;
    }
    Sparse entries = given ? Entries.ifMostlyZero(a, 0.03) : Entries.sparse(a);
    double dense = (double) large * small * small,
        iterations = (FREE_ITERATIONS + Long.highestOneBit(spent)) * (insists ? 64.0 : 1);
    // Without entries a product's cost is unknown, and building the matrix takes one for each
    // column.
    boolean paidFor = spent > 2 * small * (1 + small / 1000.0);
    if (entries != null) {
      double budget = iterations * BLOCKED_GAIN * (2.0 * entries.size() + 10.0 * (small + large));
      factoriser.allow(given ? dense / 8 : fits ? Math.min(budget, dense / 8) : budget);
      if (SparseStep.admits(a, entries, factoriser)) {
        return Route.SPARSE;
      }
      paidFor = dense <= budget;
    }
    return fits && (given || paidFor || small <= (insists ? AFFORDABLE_SIDE : SMALL_SIDE))
        ? Route.DENSE
        : Route.MATRIX_FREE;
  }

  /** The iterations after which a solve should ask for the route again. */
  synchronized int patience(LinearOperator<?, ?> a) {
    long entries = (long) dimension(a.domain()) * dimension(a.codomain());
    boolean open =
        requested == Route.AUTOMATIC
            && a.solver().isEmpty()
            && (entries <= DENSE_ENTRIES || Entries.sparse(a) != null);
    return open
        ? (int) Math.min(KrylovResult.MOST_ITERATIONS, 1000 + 2 * spent)
        : KrylovResult.MOST_ITERATIONS;
  }

  synchronized void spend(int iterations) {
    spent += iterations;
  }

  /**
   * Iterating has stalled, so a factorisation may cost far more. Returns whether that changes the
   * route.
   */
  public synchronized boolean insist(LinearOperator<?, ?> a) {
    boolean iterates = routeFor(a) == Route.MATRIX_FREE;
    insists |= iterates;
    return iterates && routeFor(a) != Route.MATRIX_FREE;
  }

  static int dimension(HilbertSpace<?> space) {
    return space.coordinates().map(Coordinates::dimension).orElse(Integer.MAX_VALUE);
  }
}
