package dev.riesz.benchmarks;

import dev.riesz.internal.Vectors;
import dev.riesz.linear.internal.l1.LeastL1;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.optim.linear.LinearConstraint;
import org.apache.commons.math3.optim.linear.LinearConstraintSet;
import org.apache.commons.math3.optim.linear.LinearObjectiveFunction;
import org.apache.commons.math3.optim.linear.NonNegativeConstraint;
import org.apache.commons.math3.optim.linear.Relationship;
import org.apache.commons.math3.optim.linear.SimplexSolver;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;

/** The least ‖w‖₁ with Aw = r for four rows of damped oscillations, from a cold start. */
@SuppressWarnings("NullAway.Init") // JMH fills the fields
public class L1Step extends Timed {
  private static final double[] R = {1, -0.5, 0.3, 0.8};

  @Param({"16000"})
  public int size;

  private double[][] rows;
  private double least;

  @Setup
  public void setUp() {
    rows = new double[4][];
    Arrays.setAll(
        rows,
        i ->
            Vectors.tabulate(
                size,
                j ->
                    Math.exp(-1.0 * j / size) * Math.sin((i < 2 ? 7.0 : 17.0) * j / size + i % 2)));
    least = riesz();
  }

  @Benchmark
  public double riesz() {
    return Arrays.stream(new LeastL1(rows, Vectors.filled(size, 1)).solve(R, new int[0]).w())
        .map(Math::abs)
        .sum();
  }

  @Benchmark
  public double commonsMath() {
    List<LinearConstraint> constraints =
        IntStream.range(0, 4)
            .mapToObj(
                i ->
                    new LinearConstraint(
                        Vectors.concat(rows[i], Vectors.times(-1, rows[i])), Relationship.EQ, R[i]))
            .toList();
    return checked(
        new SimplexSolver()
            .optimize(
                new LinearObjectiveFunction(Vectors.filled(2 * size, 1), 0),
                new LinearConstraintSet(constraints),
                new NonNegativeConstraint(true))
            .getValue(),
        least,
        1e-5);
  }
}
