package dev.riesz.function.internal.refinement;

import dev.riesz.function.Mesh;
import dev.riesz.function.internal.collocation.Approximation;
import dev.riesz.function.internal.collocation.Collocation;
import dev.riesz.internal.Checks;
import dev.riesz.internal.Deadline;
import dev.riesz.internal.Vectors;
import dev.riesz.solve.Solver;
import dev.riesz.solve.StopReason;
import org.jspecify.annotations.Nullable;

/** Solves and refines in turn, until the series of a root have small tails. For one solve. */
final class Resolver {
  /** A piece is split if its tail is above the tolerance, and this share of the largest. */
  private static final double MARKED_SHARE = 1e-3;

  /** The same while the solution is not resolved, when small tails are echoes of the large. */
  private static final double UNRESOLVED_SHARE = 0.1;

  /** The tails of derivatives may be this many times the tolerance. */
  private static final double DERIVATIVE_ALLOWANCE = 10;

  /** A first solution is coarsened if it has more pieces than this. */
  private static final int FEW_PIECES = 12;

  /** Pieces are merged if that leaves this share of the tolerance. */
  private static final double MERGE_MARGIN = 0.1;

  /** So many iterates that no mesh resolves show that Newton's method has lost its way. */
  private static final int MOST_WANDERING_ROUNDS = 30;

  /** A dense Jacobian of more unknowns than this takes too long and too much memory. */
  private static final int MOST_WITH_INTEGRALS = 4000;

  /** The tolerance on the way to the equation itself, where only the shape matters. */
  private static final double ROUGH = 1e-5;

  /** The viscosity rises by this factor until the equation can be solved, at most so often. */
  private static final double THICKENING = 30;

  private static final int MOST_THICKENINGS = 8;

  /** The viscosity is not lowered by a smaller factor than this. A fold stops it there. */
  private static final double LEAST_THINNING = 1.06;

  /** The first factor by which the viscosity falls. It grows after each success. */
  private static final double FIRST_THINNING = 4;

  /** A coarser mesh costs a further solve, so it must have less than this share of the pieces. */
  private static final double WORTH_COARSENING = 0.8;

  /**
   * Halving lowers the tail of a bounded derivative such as √x to 0.71, and of log x not at all.
   */
  private static final double STILL_GAINING = 0.8;

  private final Solver solver;
  private final int mostUnknowns;
  private final Splitter splitter;

  /** The best that is known, for a result that has not converged. */
  Approximation latest;

  boolean hasIntegrals;

  Resolver(Solver solver, Approximation start, int mostUnknowns) {
    this.solver = solver;
    this.mostUnknowns = mostUnknowns;
    splitter = new Splitter(start.layout.description);
    latest = start;
  }

  /**
   * Runs the solver on the mesh of a start, with each unknown in units of its scale, or of 1 if
   * that is 0.
   */
  MeshSolve run(
      Approximation start,
      Approximation reference,
      double viscosity,
      double tolerance,
      double[] scales) {
    Deadline.check();
    int limit = hasIntegrals ? Math.min(mostUnknowns, MOST_WITH_INTEGRALS) : mostUnknowns;
    if (start.layout.size() > limit) {
      throw new Failure(
          StopReason.LIMIT_REACHED, "a finer mesh would pass the limit of %d unknowns", limit);
    }
    double[] units = Vectors.map(scales, scale -> scale > 0 ? scale : 1);
    MeshSolve run = new MeshSolve(solver, start, reference, viscosity, tolerance, units);
    hasIntegrals |= run.map.hasIntegrals();
    return run;
  }

  /**
   * Finds a first root. If Newton's method fails from the start, the highest derivatives are
   * multiplied by a viscosity so large that the solution is nearly a polynomial, and the root is
   * followed as the viscosity falls to 1. For ε·u″ = f that is continuation in ε.
   */
  Approximation fromStart(Approximation start, double tolerance) {
    Approximation root = resolved(start, 1, tolerance);
    boolean differential = start.layout.description.unknowns.stream().anyMatch(u -> u.order() > 0);
    double viscosity = 1;
    for (int k = 0; root == null && differential && k < MOST_THICKENINGS; k++) {
      viscosity *= THICKENING;
      root = resolved(start, viscosity, ROUGH);
    }
    if (root == null) {
      throw noRoot(start, "");
    }
    for (double factor = FIRST_THINNING; viscosity > 1; ) {
      double next = Math.max(1, viscosity / factor);
      Approximation found = resolved(root.on(splitter.coarsened(root, ROUGH)), next, ROUGH);
      if (found != null) {
        root = next > 1 ? found : from(found, tolerance);
        viscosity = next;
        factor = Math.min(THICKENING, factor * Math.sqrt(factor));
      } else if (viscosity / next > LEAST_THINNING) {
        factor = Math.cbrt(viscosity / next);
      } else {
        throw noRoot(
            start,
            Checks.format(
                " With its highest derivatives %.3g times as large it has one, which could not be"
                    + " followed further.",
                viscosity));
      }
    }
    Mesh coarser =
        root.mesh().pieces() > FEW_PIECES
            ? splitter.coarsened(root, MERGE_MARGIN * tolerance)
            : root.mesh();
    Approximation lean =
        coarser.pieces() < WORTH_COARSENING * root.mesh().pieces()
            ? resolved(root.on(coarser), 1, tolerance)
            : null;
    return lean != null ? lean : root;
  }

  private Failure noRoot(Approximation start, String more) {
    latest = start;
    return Collocation.of(start)
        .whereNotFinite(start.vector)
        .map(where -> new Failure(StopReason.NON_FINITE, "at the start, %s", where))
        .orElseGet(
            () ->
                new Failure(
                    StopReason.UNREACHABLE,
                    "no solution was found from this start. The equation may have none, or may need"
                        + " a better start.%s",
                    more));
  }

  /** Finds the root near an approximation that is good already. */
  Approximation from(Approximation start, double tolerance) {
    Approximation root = resolved(start, 1, tolerance);
    if (root == null) {
      throw lost();
    }
    return root;
  }

  static Failure lost() {
    return new Failure(
        StopReason.STALLED,
        "a solution on one mesh led to none on a finer or longer one, so the equation may have"
            + " none");
  }

  /** Returns null if the solver fails. Pieces that are too short to split may keep large tails. */
  private @Nullable Approximation resolved(
      Approximation start, double viscosity, double tolerance) {
    Approximation from = start;
    int wandering = 0;
    for (boolean canSplit = true; ; ) { // ends, since the mesh grows to its limit
      MeshSolve run =
          run(from, from, viscosity, canSplit ? tolerance : Double.POSITIVE_INFINITY, from.sizes());
      double[] tails = Tails.ofValues(run.last);
      double largest = Vectors.maxAbs(tails);
      boolean unresolved = run.end == MeshSolve.End.UNRESOLVED;
      if (run.end == MeshSolve.End.FAILED || (unresolved && ++wandering > MOST_WANDERING_ROUNDS)) {
        return null;
      }
      latest = viscosity == 1 && !unresolved ? run.trusted : latest;
      if (run.end == MeshSolve.End.ROOT && (largest <= tolerance || !canSplit)) {
        return run.last;
      }
      Mesh mesh = from.mesh();
      Mesh finer = unresolved ? Layers.graded(run.trusted, viscosity) : mesh;
      if (finer.equals(mesh)) {
        double least =
            Math.max(tolerance, (unresolved ? UNRESOLVED_SHARE : MARKED_SHARE) * largest);
        finer = splitter.split(mesh, k -> tails[k] > least);
      }
      canSplit = !finer.equals(mesh);
      from = run.trusted.on(finer);
    }
  }

  /**
   * Refines further until the continuous derivatives are resolved too, for as long as that gains.
   * It does not where one of them is unbounded, as that of √x is.
   */
  Approximation withDerivatives(Approximation root, double tolerance) {
    Approximation best = root;
    double allowed = DERIVATIVE_ALLOWANCE * tolerance;
    double[] tails = Tails.ofDerivatives(best);
    while (Vectors.maxAbs(tails) > allowed) { // ends, since the tails fall geometrically
      double[] present = tails;
      double least = Math.max(allowed, MARKED_SHARE * Vectors.maxAbs(present));
      Approximation finer =
          resolved(best.on(splitter.split(best.mesh(), k -> present[k] > least)), 1, tolerance);
      tails = finer == null ? present : Tails.ofDerivatives(finer);
      if (finer == null || !(Vectors.maxAbs(tails) < STILL_GAINING * Vectors.maxAbs(present))) {
        break;
      }
      best = finer;
    }
    return best;
  }
}
