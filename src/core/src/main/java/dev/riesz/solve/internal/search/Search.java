package dev.riesz.solve.internal.search;

import dev.riesz.internal.Deadline;
import dev.riesz.internal.Vectors;
import dev.riesz.operator.internal.Entrywise;
import dev.riesz.solve.Iteration;
import dev.riesz.solve.Listener;
import dev.riesz.solve.Loss;
import dev.riesz.solve.Problem;
import dev.riesz.solve.Solution;
import dev.riesz.solve.StopReason;
import dev.riesz.solve.internal.loop.Refusal;
import dev.riesz.space.Components;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.internal.Spaces;
import java.time.Duration;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.concurrent.CancellationException;
import java.util.function.DoubleConsumer;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * One search for starts: the problem in components, the random numbers, the limits, the progress,
 * and what has been found. For one thread.
 */
public final class Search<X, Y> {
  /** The share of the time and of the progress for exploring. The rest is for the final runs. */
  public static final double EXPLORED = 0.75;

  /** Solves a problem from another start, in at most some iterations. */
  @FunctionalInterface
  public interface LocalSolver<X, Y> {
    Solution<X> solve(Problem<X, Y> problem, X start, int iterations);
  }

  private final Problem<X, Y> problem;
  private final Components<X> entries;
  private final LocalSolver<X, Y> solver;
  private final SplittableRandom random;
  private final Duration timeLimit;
  private final DoubleConsumer listener;
  private final double[] lower;
  private final double[] upper;
  private final long began = System.nanoTime();
  private final Findings<X> findings = new Findings<>(this::evaluate);

  /** The equations that have been seen to differ from 0. */
  private final BitSet live = new BitSet();

  private double progress;
  private int starts;
  private boolean timedOut;
  private boolean stopped;

  public Search(
      Problem<X, Y> problem,
      LocalSolver<X, Y> solver,
      long seed,
      Duration timeLimit,
      DoubleConsumer listener) {
    this.problem =
        problem.listener().map(own -> problem.withListener(watched(own))).orElse(problem);
    this.entries = Spaces.components(problem.function().domain(), "a search for starts");
    this.solver = solver;
    this.random = new SplittableRandom(seed);
    this.timeLimit = timeLimit;
    this.listener = listener;
    lower = problem.lowerBounds().orElse(Vectors.filled(dimension(), Double.NEGATIVE_INFINITY));
    upper = problem.upperBounds().orElse(Vectors.filled(dimension(), Double.POSITIVE_INFINITY));
  }

  /** A listener that says stop ends the whole search, even if its run has just converged. */
  private Listener<X> watched(Listener<X> own) {
    return (point, step) -> {
      stopped = stopped || !own.proceed(point, step);
      return !stopped;
    };
  }

  public int dimension() {
    return entries.dimension();
  }

  public double[] start() {
    return entries.toComponents(problem.start());
  }

  public double[] lower() {
    return lower.clone();
  }

  public double[] upper() {
    return upper.clone();
  }

  public Optional<Loss> loss() {
    return problem.loss();
  }

  public SplittableRandom random() {
    return random;
  }

  /** Returns the nearest point within the bounds. */
  public double[] withinBounds(double[] x) {
    return Vectors.tabulate(x.length, j -> Math.max(lower[j], Math.min(upper[j], x[j])));
  }

  /**
   * Moves a drawn point within the bounds. Between two bounds a stray entry is drawn anew, since
   * the bounds then say more of its scale than the draw did.
   */
  public double[] drawnWithinBounds(double[] x) {
    double[] nearest = withinBounds(x);
    for (int j = 0; j < x.length; j++) {
      if (nearest[j] != x[j] && Double.isFinite(upper[j] - lower[j])) {
        double share = random.nextDouble();
        nearest[j] =
            lower[j] > 0
                ? lower[j] * Math.pow(upper[j] / lower[j], share)
                : lower[j] + share * (upper[j] - lower[j]);
      }
    }
    return withinBounds(nearest);
  }

  /**
   * Returns the cost of the problem itself at a point. Draws go far from where the user thought of,
   * so a function that refuses its argument counts as not defined there.
   */
  public Candidate evaluate(double[] point) {
    return residual(point)
        .map(y -> new Candidate(point, costOf(y)))
        .orElse(Candidate.undefined(point));
  }

  private Optional<Y> residual(double[] point) {
    if (!Arrays.equals(point, withinBounds(point)) || Vectors.firstNonFinite(point) >= 0) {
      return Optional.empty();
    }
    X x = entries.fromComponents(point.clone());
    try {
      if (!problem.function().isDefinedAt(x)) {
        return Optional.empty();
      }
      Y y = problem.function().apply(x);
      double[] equations = componentsOf(y);
      IntStream.range(0, equations.length).filter(i -> equations[i] != 0).forEach(live::set);
      return Optional.of(y);
    } catch (IllegalArgumentException | ArithmeticException e) {
      return Optional.empty();
    }
  }

  /** A codomain without components counts as one equation. */
  private double[] componentsOf(Y y) {
    HilbertSpace<Y> codomain = problem.function().codomain();
    return codomain
        .components()
        .map(c -> c.toComponents(y).clone())
        .orElseGet(() -> new double[] {codomain.norm(y)});
  }

  /** Withdraws the verdict of a root from a point on a {@link Plateau}. */
  private Solution<X> unlessOnPlateau(Solution<X> run) {
    UnaryOperator<double[]> f = x -> residual(x).map(this::componentsOf).orElse(new double[0]);
    return run.stopReason() == StopReason.ROOT
            && Plateau.holds(entries.toComponents(run.point()), f, live)
        ? Solution.of(
            run.point(),
            run.residualNorm(),
            StopReason.DIVERGED,
            "F is 0 all around this point, or on one side of it, so it may only have underflowed or"
                + " reached its limit to rounding",
            run.history(),
            run.evaluations())
        : run;
  }

  private double costOf(Y residual) {
    HilbertSpace<Y> codomain = problem.function().codomain();
    Loss loss = problem.loss().orElse(null);
    Y robust = loss == null ? residual : Entrywise.of(codomain, "a loss").map(residual, loss::root);
    return Math.pow(codomain.norm(robust), 2);
  }

  /** Solves the problem itself from a point, and records the run. */
  public Candidate solve(double[] from, int iterations) {
    Solution<X> solution;
    try {
      solution =
          unlessOnPlateau(solver.solve(problem, entries.fromComponents(from.clone()), iterations));
    } catch (Refusal e) {
      throw e;
    } catch (IllegalArgumentException | ArithmeticException e) {
      return Candidate.undefined(from);
    }
    double norm =
        problem.loss().isEmpty()
            ? solution.residualNorm()
            : Math.sqrt(
                2 * solution.history().stream().mapToDouble(Iteration::cost).min().orElse(0));
    Candidate end =
        new Candidate(
            entries.toComponents(solution.point()).clone(),
            solution.stopReason() == StopReason.ROOT ? 0 : norm * norm);
    if (end.isDefined()) {
      findings.add(solution, end);
    }
    return end;
  }

  /** Runs a part of the exploration, unless its time has run out, and until it does. */
  public void explore(Runnable work) {
    runUntil(Duration.ofNanos((long) (EXPLORED * nanos(timeLimit))), work);
  }

  /** Runs the final solves, until the time limit. */
  public void finish(Runnable work) {
    runUntil(timeLimit, work);
  }

  private static double nanos(Duration time) {
    return 1e9 * time.getSeconds() + time.getNano();
  }

  private void runUntil(Duration limit, Runnable work) {
    Deadline deadline = Deadline.set(began, limit);
    try {
      checkLimits();
      work.run();
      checkLimits();
    } catch (CancellationException e) {
      timedOut |= e instanceof Deadline.Passed;
    } finally {
      deadline.lift();
    }
  }

  /** Throws {@link CancellationException} if the time has run out or the search is cancelled. */
  public void checkLimits() {
    Deadline.check();
    if (stopped) {
      throw new CancellationException();
    }
  }

  public double progress() {
    return progress;
  }

  /** Reports the share of the search that is done, if it has grown. */
  public void report(double share) {
    if (share > progress) {
      progress = share;
      listener.accept(share);
    }
  }

  /** Counts a start from which a descent is made. */
  public void countStart() {
    starts++;
  }

  public int starts() {
    return starts;
  }

  public boolean timedOut() {
    return timedOut;
  }

  /** Whether the problem's listener or an interrupt has ended the search. */
  public boolean isCancelled() {
    return stopped || Thread.currentThread().isInterrupted();
  }

  public Findings<X> findings() {
    return findings;
  }
}
