package dev.riesz.solve.internal.loop;

import static dev.riesz.internal.Checks.format;

import dev.riesz.internal.Vectors;
import dev.riesz.solve.StopReason;
import dev.riesz.solve.internal.model.Iterate;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.internal.Spaces;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Records how large each unknown has been during a run. The record serves two ends. It detects
 * unknowns that grow without bound while the cost stays level, which is divergence. It also gives
 * each unknown a typical size, by which the checks of a verdict scale their perturbations of x. In
 * a space without components, x counts as one unknown of size ‖x‖.
 */
public final class Growth<X> {
  /** The cost has levelled off while ‖F‖ changes by less than this fraction. */
  private static final double LEVEL = 1e-3;

  /** Near a minimum an unknown hardly changes, so one that grows by this factor is not near one. */
  private static final double RUNAWAY = 4;

  /** Below this share of its largest size, an unknown is what rounding has left of a zero. */
  private static final double VANISHED = 1e-13;

  /**
   * The relative random variation in a {@link #dilation}. Without it, an equation in the difference
   * of two equal unknowns would not change.
   */
  private static final double SPREAD = 1.0 / 64;

  /** The largest number of unknowns that a message lists. */
  private static final int NAMED = 5;

  private final HilbertSpace<X> domain;
  private double[] largest = new double[0];

  /** ‖F‖ when it last changed by more than {@link #LEVEL}. */
  private double levelNorm = Double.POSITIVE_INFINITY;

  /** The largest size that each unknown had reached by then. */
  private double[] levelSizes = largest;

  Growth(HilbertSpace<X> domain) {
    this.domain = domain;
  }

  /** Records an accepted point. */
  void add(Iterate<X, ?> at) {
    double[] sizes = Spaces.magnitudes(domain, at.point());
    for (int j = 0; j < largest.length; j++) {
      sizes[j] = Math.max(sizes[j], largest[j]);
    }
    largest = sizes;
    if (!(Math.abs(at.costNorm() - levelNorm) <= LEVEL * at.costNorm())) {
      levelNorm = at.costNorm();
      levelSizes = largest;
    }
  }

  /** The largest size that each unknown has had. Not a copy. */
  public double[] largest() {
    return largest;
  }

  /**
   * A perturbation that changes each unknown by about its typical size, with a random sign. Without
   * components it is x itself.
   */
  public X randomMove(X point, int seed) {
    return domain
        .components()
        .map(
            c ->
                c.fromComponents(
                    Vectors.randomlyScaled(typicalSizes(point), new SplittableRandom(seed))))
        .orElse(point);
  }

  /**
   * A perturbation that increases each unknown by about its typical size, or by its size in {@code
   * least} if that is larger. All components have one sign and vary little, so that the changes do
   * not cancel in a long sum, which then rounds as it does under a real step.
   */
  public X dilation(X point, X least) {
    double[] sizes = typicalSizes(point), floor = Spaces.magnitudes(domain, least);
    SplittableRandom random = new SplittableRandom(0);
    Arrays.setAll(
        sizes, j -> Math.max(sizes[j], floor[j]) * (1 + SPREAD * random.nextDouble(-1, 1)));
    return domain
        .components()
        .map(c -> c.fromComponents(sizes))
        .orElse(domain.norm(point) < floor[0] ? least : point);
  }

  /**
   * Scales a move so that its largest change of an unknown, relative to the largest size which that
   * unknown has had, is the given fraction.
   */
  public X shortened(X move, double share) {
    double[] lengths = Spaces.magnitudes(domain, move);
    double most =
        Vectors.maxAbs(
            Vectors.tabulate(lengths.length, j -> largest[j] > 0 ? lengths[j] / largest[j] : 0));
    return domain.scale(most > 0 ? share / most : share, move);
  }

  /** The typical size of each unknown: |xⱼ|, or its largest size if it has since vanished. */
  private double[] typicalSizes(X point) {
    double[] x = Spaces.magnitudes(domain, point);
    Arrays.setAll(x, j -> x[j] > VANISHED * largest[j] ? x[j] : largest[j]);
    return x;
  }

  /** The failure that names the unknowns which have grown since the cost levelled off, or null. */
  public <Y> @Nullable Termination<X, Y> runaway(Iterate<X, Y> at) {
    double[] sizes = Spaces.magnitudes(domain, at.point());
    int[] which =
        IntStream.range(0, sizes.length)
            .filter(j -> levelSizes[j] > 0 && sizes[j] > RUNAWAY * levelSizes[j])
            .toArray();
    return which.length == 0
        ? null
        : Termination.of(
            StopReason.DIVERGED,
            "|F| = %.6g has levelled off while %s without end, so its least value along this path"
                + " lies at infinity. Try another start, bounds or a simpler model",
            at.costNorm(),
            describe(which));
  }

  private static String describe(int[] which) {
    String list =
        Arrays.stream(which)
            .limit(NAMED)
            .mapToObj(j -> "x[" + j + "]")
            .collect(Collectors.joining(", "));
    return which.length == 1
        ? list + " grows"
        : which.length <= NAMED
            ? list + " grow"
            : format("%s and %d more grow", list, which.length - NAMED);
  }
}
