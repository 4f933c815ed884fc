package dev.riesz.solve.internal.search;

import dev.riesz.internal.Vectors;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The problem itself as a landscape, for a map of which nothing is known. The start and the bounds
 * are then the only evidence of scale, and draws range over several decades around them.
 */
public final class BlindLandscape implements Landscape {
  /** The standard deviation of log₁₀ of a draw over the start is itself drawn, up to this. */
  private static final double WIDEST_DECADES = 2.5;

  /** Between bounds, half the draws cluster towards an end, over this many decades. */
  private static final double DECADES_NEAR_BOUND = 6;

  /** With more unknowns than this, freeing one of them changes too little to be worth a descent. */
  private static final int MOST_GROUPS = 12;

  /** Enough for a descent that converges, and not so many that one that drifts takes long. */
  private static final int ITERATIONS = 60;

  /** The ends of two descents are one point if their components agree to this share. */
  private static final double SAME_POINT = 1e-5;

  private static final Effort FEW_UNKNOWNS = new Effort(600, 120, 30, 4, 2);
  private static final Effort MANY_UNKNOWNS = new Effort(200, 16, 0, 0, 0);

  private final Search<?, ?> search;
  private final double[] start;
  private final double[] lower;
  private final double[] upper;
  private final @Nullable Drawer informed;

  /** Draws the NaN entries of a point from what is known of the problem. */
  @FunctionalInterface
  public interface Drawer {
    double[] draw(double[] held, SplittableRandom random);
  }

  private BlindLandscape(Search<?, ?> search, @Nullable Drawer informed) {
    this.search = search;
    this.informed = informed;
    start = search.start();
    lower = search.lower();
    upper = search.upper();
  }

  /**
   * Explores the problem itself. The search records each of the runs.
   *
   * @param informed makes half of the draws, if there is one
   */
  public static void explore(Search<?, ?> search, List<double[]> hints, @Nullable Drawer informed) {
    Effort effort = search.dimension() <= MOST_GROUPS ? FEW_UNKNOWNS : MANY_UNKNOWNS;
    Exploration.of(search, new BlindLandscape(search, informed), effort, hints, Search.EXPLORED);
  }

  /**
   * A third of the draws treat all unknowns alike, since on a mesh a rough start is of little use.
   */
  @Override
  public double[] draw(double[] held, @Nullable Candidate from, SplittableRandom random) {
    if (informed != null && random.nextBoolean()) {
      return informed.draw(held, random);
    }
    double decades = WIDEST_DECADES * random.nextDouble();
    boolean alike = random.nextInt(3) == 0;
    long seed = random.nextLong();
    return Vectors.tabulate(
        held.length,
        j ->
            Double.isNaN(held[j])
                ? drawOne(j, decades, alike ? new SplittableRandom(seed) : random)
                : held[j]);
  }

  private double drawOne(int j, double decades, SplittableRandom random) {
    double width = upper[j] - lower[j];
    if (Double.isFinite(width)) {
      if (random.nextBoolean()) {
        return lower[j] + width * random.nextDouble();
      }
      double distance = width * Math.pow(10, -DECADES_NEAR_BOUND * random.nextDouble());
      return Math.abs(lower[j]) <= Math.abs(upper[j]) ? lower[j] + distance : upper[j] - distance;
    }
    double size = start[j] == 0 ? 1 : start[j];
    double scaled = size * Math.pow(10, decades * random.nextGaussian());
    double value =
        switch (random.nextInt(4)) {
          case 0 -> -scaled;
          case 1 -> start[j] + scaled * random.nextGaussian();
          default -> start[j] == 0 && random.nextBoolean() ? -scaled : scaled;
        };
    return value < lower[j]
        ? 2 * lower[j] - value
        : value > upper[j] ? 2 * upper[j] - value : value;
  }

  /** A draw whose cost has underflowed would rank first, and gives a solver nothing to go by. */
  @Override
  public Candidate screen(double[] point) {
    Candidate drawn = search.evaluate(point);
    return drawn.cost() == 0 && !Arrays.equals(point, start) ? Candidate.undefined(point) : drawn;
  }

  @Override
  public Candidate descend(Candidate from) {
    return search.solve(from.point(), ITERATIONS);
  }

  @Override
  public List<BitSet> groups() {
    return IntStream.range(0, start.length)
        .mapToObj(
            j -> {
              BitSet one = new BitSet();
              one.set(j);
              return one;
            })
        .toList();
  }

  @Override
  public boolean areSame(Candidate a, Candidate b) {
    return Findings.agree(a.point(), b.point(), SAME_POINT, 0);
  }
}
