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
 * Chooses the route of each linear step in one run of a solver, by its estimated cost in
 * multiplications.
 *
 * <p>The cost of a factorisation can be predicted, but the number of iterations of a Krylov method
 * cannot. So where a factorisation is expensive, steps iterate until they have spent about as much
 * as it would cost, and factor from then on. The total is then within a small multiple of the
 * better choice. Costs are counted and not timed, so that runs repeat exactly.
 */
public final class Router {
  /**
   * Up to this smaller dimension, even a sparse operator is factored as a dense matrix. That is
   * cheap at such sizes, and gives the numerical rank and the column norms for scaling.
   */
  private static final int ALWAYS_DENSE_SIDE = 100;

  /**
   * Up to this smaller dimension, an operator that the sparse route does not take is factored
   * rather than iterated on. The cost grows with its square.
   */
  private static final int SMALL_SIDE = 200;

  /**
   * Up to this smaller dimension, a dense factorisation is accepted if it is made only once, or if
   * iterating has stalled.
   */
  private static final int AFFORDABLE_SIDE = 1000;

  /** The most entries of a dense matrix that is built from an operator: 256 MiB. */
  private static final long MOST_DENSE_ENTRIES = 1L << 25;

  /**
   * A matrix with no more rows or columns than this is built at any length, since it takes only the
   * memory of that many vectors.
   */
  private static final int THIN_SIDE = 16;

  /**
   * A factorisation that costs no more than this many iterations is made without trying to iterate.
   * A larger value wastes work on well-conditioned problems, and a smaller one on ill-conditioned
   * ones.
   */
  private static final int FREE_ITERATIONS = 300;

  /**
   * How many times faster a multiplication runs in a blocked factorisation than in an iteration,
   * which waits for memory.
   */
  private static final int BLOCKED_GAIN = 6;

  /**
   * The multiplications that an iteration is charged for each dimension of the two spaces, for its
   * vector updates and norms.
   */
  private static final double VECTOR_WORK = 10;

  /**
   * The factor by which the budget for a factorisation grows once iterating has stalled, when the
   * alternative is to fail.
   */
  private static final double STALLED_BUDGET_FACTOR = 64;

  /**
   * Where a dense factorisation is possible, a sparse one must need this many times fewer
   * multiplications, to make up for its ordering and indexing.
   */
  private static final double SPARSE_ADVANTAGE = 8;

  /**
   * For an operator whose products have an unknown cost: the smaller dimension at which factoring
   * its matrix is assumed to cost as much as building it.
   */
  private static final double FACTORING_BREAK_EVEN_SIDE = 1000;

  /**
   * The iterations after which the first iterative solve asks for the route again. It then starts
   * afresh, so a small value wastes work, while a large one delays a factorisation.
   */
  private static final int FIRST_REVIEW = 1000;

  /** The dimension that stands for a space without {@link Coordinates}, and exceeds all others. */
  private static final int NO_COORDINATES = Integer.MAX_VALUE;

  /** Shared by all sparse steps of the run, so that each sparsity pattern is analysed once. */
  public final Factoriser factoriser = new Factoriser();

  private final Route requested;
  private final boolean singleUse;

  /** The operator for which {@link #lastRoute} was chosen. It may be large, so is held weakly. */
  private WeakReference<@Nullable LinearOperator<?, ?>> lastOperator = new WeakReference<>(null);

  private Route lastRoute = Route.MATRIX_FREE;
  private long iterationsSpent;
  private boolean stalled;

  /**
   * Makes a router for one run.
   *
   * @param singleUse whether there is one operator to factor, and not one for each step of a solver
   */
  public Router(Route requested, boolean singleUse) {
    this.requested = requested;
    this.singleUse = singleUse;
  }

  public Route requested() {
    return requested;
  }

  /**
   * Returns the route for an operator. An operator's own solver counts as matrix-free. A choice to
   * factor is remembered, while a choice to iterate is reviewed at each call.
   */
  @SuppressWarnings("ReferenceEquality")
  public Route routeFor(LinearOperator<?, ?> a) {
    if (requested != Route.AUTOMATIC) {
      return requested;
    }
    if (a.solver().isPresent()) {
      return Route.MATRIX_FREE;
    }
    if (a instanceof QrFactored<?>) {
      return Route.SMALL_SIDE;
    }
    long small = Math.min(dimension(a.domain()), dimension(a.codomain())),
        large = Math.max(dimension(a.domain()), dimension(a.codomain()));
    if (large == NO_COORDINATES) {
      return small <= SMALL_SIDE ? Route.SMALL_SIDE : Route.MATRIX_FREE;
    }
    boolean hasMatrix = a.matrix().isPresent();
    boolean denseFits = hasMatrix || small <= THIN_SIDE || small * large <= MOST_DENSE_ENTRIES;
    boolean affordableOnce = singleUse && (hasMatrix || small <= AFFORDABLE_SIDE);
    if (denseFits && (small <= ALWAYS_DENSE_SIDE || affordableOnce)) {
      return Route.DENSE;
    }
    synchronized (this) {
      if (lastOperator.get() != a || lastRoute == Route.MATRIX_FREE) {
        lastRoute = chooseByCost(a, small, large, denseFits);
        lastOperator = new WeakReference<>(a);
      }
      return lastRoute;
    }
  }

  /** Chooses for a large operator between spaces with coordinates, of these two dimensions. */
  private Route chooseByCost(LinearOperator<?, ?> a, long small, long large, boolean denseFits) {
    boolean hasMatrix = a.matrix().isPresent();
    Sparse entries = hasMatrix ? Entries.ifMostlyZero(a) : Entries.sparse(a);
    boolean denseIsPaidFor;
    if (entries == null) {
      // The cost of a product is unknown, so the count is in products: building the matrix takes
      // one for each vector of the smaller basis, and factoring it is taken to cost
      // small / FACTORING_BREAK_EVEN_SIDE times as much again.
      denseIsPaidFor = iterationsSpent > 2 * small * (1 + small / FACTORING_BREAK_EVEN_SIDE);
    } else {
      double denseWork = (double) large * small * small;
      double budget = factorisationBudget(entries, small + large);
      double toBeatDense = denseWork / SPARSE_ADVANTAGE;
      factoriser.limitWork(
          hasMatrix ? toBeatDense : denseFits ? Math.min(budget, toBeatDense) : budget);
      if (SparseStep.admits(a, entries, factoriser)) {
        return Route.SPARSE;
      }
      denseIsPaidFor = denseWork <= budget;
    }
    boolean smallEnough = small <= (stalled ? AFFORDABLE_SIDE : SMALL_SIDE);
    return denseFits && (hasMatrix || denseIsPaidFor || smallEnough)
        ? Route.DENSE
        : Route.MATRIX_FREE;
  }

  /**
   * Returns the multiplications that a factorisation may take, given the iterations spent so far.
   * Their count is rounded down to a power of two, since the factoriser analyses a rejected pattern
   * anew whenever the budget grows.
   *
   * @param dimensions the sum of the dimensions of the two spaces
   */
  private double factorisationBudget(Sparse entries, long dimensions) {
    double iterations =
        (FREE_ITERATIONS + Long.highestOneBit(iterationsSpent))
            * (stalled ? STALLED_BUDGET_FACTOR : 1);
    // An iteration multiplies once by A and once by A*.
    double workPerIteration = 2.0 * entries.size() + VECTOR_WORK * dimensions;
    return iterations * BLOCKED_GAIN * workPerIteration;
  }

  /**
   * Returns the number of iterations after which a solve should ask for the route again. Up to the
   * limit on any solve, it triples with each solve that uses it up, so the work lost to restarts
   * stays in proportion.
   */
  synchronized int iterationsBeforeReview(LinearOperator<?, ?> a) {
    long entries = (long) dimension(a.domain()) * dimension(a.codomain());
    boolean mayFactor =
        requested == Route.AUTOMATIC
            && a.solver().isEmpty()
            && (entries <= MOST_DENSE_ENTRIES || Entries.sparse(a) != null);
    return mayFactor
        ? (int) Math.min(KrylovResult.MOST_ITERATIONS, FIRST_REVIEW + 2 * iterationsSpent)
        : KrylovResult.MOST_ITERATIONS;
  }

  synchronized void spend(int iterations) {
    iterationsSpent += iterations;
  }

  /**
   * Reports that the solver has stalled. If its steps were iterative, their error may be the cause,
   * so a far more expensive factorisation is accepted from here on. Returns whether that changes
   * the route for this operator.
   */
  public synchronized boolean reportStall(LinearOperator<?, ?> a) {
    boolean iterates = routeFor(a) == Route.MATRIX_FREE;
    stalled |= iterates;
    return iterates && routeFor(a) != Route.MATRIX_FREE;
  }

  static int dimension(HilbertSpace<?> space) {
    Coordinates<?> basis = space.coordinates().orElse(null);
    return basis == null ? NO_COORDINATES : basis.dimension();
  }
}
