package dev.riesz.identify.internal.time;

import dev.riesz.identify.internal.Candidate;
import dev.riesz.internal.Vectors;
import dev.riesz.solve.Solution;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * A model fitted to a time series, with the statistics of its residual by which the search compares
 * it with models of other structures.
 */
public final class FittedModel {
  /** An input that swings by less than this share of its size hardly moves. */
  public static final double HARDLY = 0.2;

  public final ModelStructure structure;
  public final Candidate found;
  public final int samples;
  public final OutputError error;
  public final Solution<double[]> solution;
  public final double spread;

  /**
   * How many samples of the residual are worth one independent sample, and the correlation of
   * neighbours.
   */
  public final double redundancy;

  private final double correlation;

  FittedModel(OutputError error, Solution<double[]> solution) {
    this.error = error;
    this.structure = error.structure;
    this.found = error.decode(solution.point(), solution.residualNorm());
    this.solution = solution;
    this.samples = error.data.size();
    this.spread = error.data.spread();
    double[] r = Vectors.times(1 / solution.residualNorm(), error.apply(solution.point()));
    this.correlation =
        isExact() ? 0 : IntStream.range(1, r.length).mapToDouble(k -> r[k] * r[k - 1]).sum();
    this.redundancy = isExact() ? 1 : redundancy(r, correlation);
  }

  /**
   * By the lag-one correlation, or by the means of √n blocks, which also see a slow drift in noise.
   */
  private static double redundancy(double[] r, double next) {
    int block = (int) Math.sqrt(r.length);

    double sums =
        IntStream.range(0, r.length / block)
            .mapToDouble(b -> Math.pow(Arrays.stream(r, b * block, (b + 1) * block).sum(), 2))
            .sum();
    return Math.max(1, Math.min(r.length / 10.0, Math.max(sums, (1 + next) / (1 - next))));
  }

  private boolean isExact() {
    return solution.residualNorm() <= 1e-7 * spread;
  }

  boolean leavesOnlyNoise() {
    return redundancy < 1 + 4 / Math.pow(samples, 0.25);
  }

  /** The part of the residual that is not noise, as a share of the output's spread. */
  double misfit() {
    return leavesOnlyNoise()
        ? 0
        : Math.sqrt(Math.max(correlation, redundancy / Math.sqrt(samples) / 2))
            * solution.residualNorm()
            / spread;
  }

  /**
   * Whether this fit has a dearer structure than another, and gains enough to justify it. While its
   * own residual is correlated, the statistics are unsure, and a new kind of part must gain a
   * quarter, or three quarters over a plain model that fits well.
   */
  boolean outweighs(FittedModel simpler) {
    double more = structure.complexity() - simpler.structure.complexity(),
        independent = samples / redundancy;
    boolean sameKind =
        structure.equals(simpler.structure.with(structure.poles(), simpler.structure.zeros()));
    return more > 0
        && (solution.converged() || rms() < 0.8 * simpler.rms() || (!sameKind && leavesOnlyNoise()))
        && !simpler.isExact()
        && 2 * independent * Math.log(simpler.rms() / rms()) > more * Math.log(independent)
        && (sameKind
            || structure.isPlain()
            || redundancy <= 2.5
            || rms()
                < (simpler.structure.isPlain() && simpler.fitPercent() > 95 ? 0.25 : 0.75)
                    * simpler.rms());
  }

  /**
   * Whether this fit's step stands in for another's state. Where the input hardly moves, a free
   * state explains all of the output, and the gain then means nothing.
   */
  boolean displaces(FittedModel other) {
    return structure.start() == ModelStructure.Start.STEPPED
        && other.structure.start() == ModelStructure.Start.MOVING
        && error.data.relativeInputRange() < HARDLY
        && (rms() < 2 * other.rms() || fitPercent() > 90);
  }

  /** The root mean square of the residual. */
  public double rms() {
    return solution.residualNorm() / Math.sqrt(samples);
  }

  /** 100(1 − ‖y − ŷ‖/‖y − mean‖). */
  public double fitPercent() {
    return 100 * (1 - solution.residualNorm() / spread);
  }
}
