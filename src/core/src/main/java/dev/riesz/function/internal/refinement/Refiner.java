package dev.riesz.function.internal.refinement;

import static dev.riesz.internal.Checks.format;

import dev.riesz.function.Mesh;
import dev.riesz.function.internal.collocation.Approximation;
import dev.riesz.function.internal.collocation.Collocation;
import dev.riesz.function.internal.collocation.Description;
import dev.riesz.function.internal.collocation.Layout;
import dev.riesz.internal.Deadline;
import dev.riesz.internal.Vectors;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.internal.Magnitudes;
import dev.riesz.solve.Solver;
import dev.riesz.solve.StopReason;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;

/**
 * Solves an equation for functions to a tolerance. A root with small tails is only a candidate. It
 * is solved again on the halved mesh, and the difference, with the solver's own error, is the
 * estimate of the error. An unbounded interval is first lengthened until that changes nothing.
 */
public final class Refiner {
  /** The first breaks of an unbounded interval, from its left end. The default start fits them. */
  private static final double[] FIRST_STRETCH = {0, 2, 4, 8};

  /** Each lengthening adds this many pieces, each of which doubles the length. */
  private static final int DOUBLINGS = 2;

  /** The most lengthenings, which take the length past 10³⁶. */
  private static final int MOST_LENGTHENINGS = 60;

  /** So many lengthenings in a row that do not halve the change show that there is no limit. */
  private static final int MOST_LENGTHENINGS_IN_VAIN = 20;

  /** So many checks in a row that do not halve the estimate show that it cannot be lowered. */
  private static final int MOST_CHECKS_IN_VAIN = 3;

  /** The most rounds of breaks around points that the nodes had missed. */
  private static final int MOST_MISSES = 30;

  /** The finer solve starts this many tolerances away, so that an undetermined part shows. */
  private static final double DISPLACEMENT = 100;

  /** But no further than this share of each function, which is above the loosest tolerance. */
  private static final double LARGEST_DISPLACEMENT = 0.1;

  /** The part of a function by which it counts as varying, when the scale of a number is sought. */
  private static final double NOTICED_VARIATION = 0.125;

  /**
   * After a failed check, tails must fall by this much more than the error must, so that the next
   * passes.
   */
  private static final double SAFETY = 4;

  /**
   * But to no less than this share at once, since a large estimate says little of the mesh needed.
   */
  private static final double MOST_TIGHTENING = 1e-3;

  /** Tails are not asked to fall below this, which is about their rounding. */
  private static final double LEAST_TAILS = 1e-14;

  /** How a refinement ended, and the best that it had. The error is NaN if there is no estimate. */
  public record Result(
      Approximation approximation, StopReason reason, String message, double error) {}

  private final double tolerance;
  private final Resolver resolver;

  /** The finest solution that has an estimate, and that estimate. */
  private @Nullable Approximation checked;

  private double error = Double.NaN;

  private Refiner(Solver solver, Approximation start, double tolerance, int mostUnknowns) {
    this.tolerance = tolerance;
    resolver = new Resolver(solver, start, mostUnknowns);
  }

  public static Result solve(
      Description description,
      Solver solver,
      double tolerance,
      int mostUnknowns,
      Duration timeLimit) {
    Approximation start = Approximation.start(new Layout(description, firstMesh(description)));
    Refiner refiner = new Refiner(solver, start, tolerance, mostUnknowns);
    Deadline deadline = Deadline.set(System.nanoTime(), timeLimit);
    try {
      return refiner.solve(start);
    } catch (Failure e) {
      return refiner.unconverged(e.reason, e.cause());
    } catch (CancellationException e) {
      return refiner.unconverged(
          e instanceof Deadline.Passed ? StopReason.LIMIT_REACHED : StopReason.CANCELLED,
          String.valueOf(e.getMessage()));
    } finally {
      deadline.lift();
    }
  }

  private static Mesh firstMesh(Description description) {
    double a = description.from;
    if (!description.isUnbounded()) {
      return Splitter.withBreaks(Mesh.of(a, description.to), description.breaks);
    }
    double last = description.breaks.isEmpty() ? a : description.breaks.last();
    double unit = Math.max(Math.max(1, Math.abs(a)), (last - a) / 2);
    return Splitter.withBreaks(
        Mesh.of(Vectors.map(FIRST_STRETCH, x -> a + unit * x)), description.breaks);
  }

  private Result unconverged(StopReason reason, String cause) {
    return new Result(checked != null ? checked : resolver.latest, reason, cause, error);
  }

  private Result solve(Approximation start) {
    Approximation root = resolver.fromStart(start, tolerance);
    double truncation = 0;
    if (start.layout.description.isUnbounded()) {
      double least = Double.POSITIVE_INFINITY, change = least;
      for (int k = 0, inVain = 0; k == 0 || truncation > tolerance / 2; k++) {
        if (k == MOST_LENGTHENINGS || inVain == MOST_LENGTHENINGS_IN_VAIN) {
          throw new Failure(
              StopReason.DIVERGED,
              "the solution does not settle towards infinity: it still changes by %.1e of its size"
                  + " when the interval is lengthened to %.1e",
              truncation,
              root.layout.length());
        }
        Approximation longer = resolver.from(root.extendedTo(lengthened(root.mesh())), tolerance);
        double before = change;
        change = change(root, longer, scales(longer));
        // Changes that fall slowly have much still to come: the rest of a geometric series.
        truncation = change * Math.max(1, change < before ? change / (before - change) : 1);
        inVain = truncation < least / 2 ? 0 : inVain + 1;
        least = inVain == 0 ? truncation : least;
        root = longer;
      }
    }
    return confirmed(resolver.withDerivatives(root, tolerance), truncation);
  }

  private static Mesh lengthened(Mesh mesh) {
    double a = mesh.breakAt(0), length = mesh.breakAt(mesh.pieces()) - a;
    return Mesh.of(
        Vectors.concat(mesh.breaks(), Vectors.tabulate(DOUBLINGS, k -> a + (2 << k) * length)));
  }

  private Result confirmed(Approximation first, double truncation) {
    Approximation root = first;
    double tails = tolerance, least = Double.POSITIVE_INFINITY;
    for (int inVain = 0, misses = 0; inVain < MOST_CHECKS_IN_VAIN && misses < MOST_MISSES; ) {
      double[] scales = scales(root);
      MeshSolve check = onHalvedMesh(root, scales);
      Approximation finer = check.last;
      double estimate = change(root, finer, scales(finer)) + check.solverError + truncation;
      estimate = Math.max(estimate, Tails.errorAtSingularities(root, finer));
      List<Double> breaks =
          estimate > tolerance
              ? List.of()
              : ResidualScan.breaksAroundMisses(finer, tolerance, resolver.hasIntegrals);
      if (!breaks.isEmpty()) {
        // A residual is only a suspicion. What it does to the solution decides.
        Approximation seen =
            resolver.from(root.on(Splitter.withBreaks(root.mesh(), breaks)), tails);
        double effect = change(finer, seen, scales(seen));
        if (effect > tolerance) {
          misses++;
          root = seen;
          continue;
        }
        estimate = Math.max(estimate, effect);
      }
      checked = finer;
      error = estimate;
      if (estimate <= tolerance) {
        return new Result(
            finer,
            StopReason.ROOT,
            format(
                "the estimated error is %.1e of each unknown's size, within the tolerance of %.1e,"
                    + " on %d pieces",
                estimate, tolerance, finer.mesh().pieces()),
            estimate);
      }
      inVain = estimate < least / 2 ? 0 : inVain + 1;
      least = Math.min(least, estimate);
      tails =
          Math.max(LEAST_TAILS, tails * Math.max(MOST_TIGHTENING, tolerance / estimate / SAFETY));
      root = resolver.withDerivatives(resolver.from(finer, tails), tails);
    }
    throw Double.isNaN(error)
        ? new Failure(
            StopReason.STALLED,
            "the equation keeps failing between the nodes; if it has a jump, name its place as a"
                + " break")
        : new Failure(
            StopReason.STALLED,
            "the tolerance of %.1e cannot be met: the estimated error stays at %.1e. The solution"
                + " may be singular, too sensitive to rounding, or not the only one nearby",
            tolerance,
            error);
  }

  /** If the raised functions leave the equation's domain, they are scaled down instead. */
  private MeshSolve onHalvedMesh(Approximation root, double[] scales) {
    Approximation same = root.on(Splitter.halved(root.mesh()));
    double share = Math.min(LARGEST_DISPLACEMENT, DISPLACEMENT * tolerance);

    MeshSolve check =
        resolver.run(same.raised(share, u -> true), same, 1, Double.POSITIVE_INFINITY, scales);
    if (check.end != MeshSolve.End.ROOT) {
      Approximation lowered = new Approximation(same.layout, Vectors.times(1 - share, same.vector));
      check = resolver.run(lowered, same, 1, Double.POSITIVE_INFINITY, scales);
    }
    if (check.end != MeshSolve.End.ROOT) {
      throw Resolver.lost();
    }
    return check;
  }

  /** The largest change of an unknown, as a share of its scale. */
  private static double change(Approximation before, Approximation after, double[] scales) {
    double[] breaks = Vectors.concat(before.mesh().breaks(), after.mesh().breaks());
    Mesh common = Mesh.of(Arrays.stream(breaks).sorted().distinct().toArray());
    Approximation first = before.on(common), second = after.on(common);
    double most = 0;
    for (int u = 0; u < scales.length; u++) {
      double distance = second.distance(first, u);
      most = Math.max(most, distance == 0 ? 0 : distance / scales[u]);
    }
    return most;
  }

  /**
   * What the tolerance is relative to: the size of each unknown. A number may well be 0, as an
   * eigenvalue can, so it counts as no smaller than a change that the equations would notice.
   */
  private static double[] scales(Approximation at) {
    Layout layout = at.layout;
    double[] scales = at.sizes();
    if (layout.unknownCount() > layout.functionCount()) {
      LinearOperator<double[], double[]> jacobian = Collocation.of(at).derivative(at.vector);
      double[] sizes = Vectors.abs(at.vector);
      for (int u = 0; u < layout.functionCount(); u++) {
        for (int piece = 0; piece < layout.mesh.pieces(); piece++) {
          // Even a constant function counts as varying by a part of its value over the interval.
          double share = layout.mesh.length(piece) / layout.length();
          double value = Approximation.bound(at.series(u, piece, 0));
          for (int k = 1; k <= layout.order(u); k++) {
            sizes[layout.offset(u, piece) + k] += value * Math.pow(NOTICED_VARIATION * share, k);
          }
        }
      }
      double[] terms = Magnitudes.times(jacobian, sizes);
      for (int u = layout.functionCount(); u < scales.length; u++) {
        double[] column = jacobian.apply(Vectors.unit(layout.size(), layout.offset(u, 0)));
        double noticed =
            1
                / Vectors.maxAbs(
                    Vectors.quotient(column, Vectors.map(terms, t -> t + Double.MIN_NORMAL)));
        scales[u] = Math.max(scales[u], Double.isFinite(noticed) ? noticed : 0);
      }
    }
    return scales;
  }
}
