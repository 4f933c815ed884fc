package dev.riesz.benchmarks;

import dev.riesz.autodiff.Autodiff;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.solve.LevenbergMarquardt;
import dev.riesz.solve.Problem;
import dev.riesz.space.EuclideanSpace;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.Warmup;

/** Fits of a {@link Curve} from its formula, down to one cost. */
@SuppressWarnings("NullAway.Init") // JMH fills the fields
@Warmup(iterations = 6, time = 1) // a solver runs few times in a fit, so it is compiled late
public class CurveFit extends Timed {
  @Param({"1000x3", "1000x8", "1000x12", "100000x3", "100000x8", "100000x12"})
  public String size;

  private Curve curve;
  private double goal;

  /** Other formulas run first, as in a program that has more than one. */
  @Setup
  public void setUp() {
    for (int parameters : new int[] {3, 8, 12}) {
      Curve other = new Curve(parameters, 20_000, 2);
      checked(toTheEnd(other.text(), other.start), other.goal(), 2e-9);
    }
    curve = Curve.of(size);
    goal = curve.goal();
  }

  private static double toTheEnd(FrechetDifferentiable<double[], double[]> f, double[] start) {
    return Math.pow(new LevenbergMarquardt().solve(f, start).orThrow().residualNorm(), 2) / 2;
  }

  private double solve(FrechetDifferentiable<double[], double[]> f) {
    return checked(
        Math.pow(
                new LevenbergMarquardt()
                    .solve(Problem.of(f, curve.start).withListener((x, step) -> step.cost() > goal))
                    .residualNorm(),
                2)
            / 2,
        goal,
        2e-9);
  }

  @Benchmark
  public double riesz() {
    return solve(curve.function());
  }

  @Benchmark
  @Fork(jvmArgs = "--enable-native-access=ALL-UNNAMED")
  public double rieszDefaultHeap() {
    return riesz();
  }

  @Benchmark
  public double rieszParallel() {
    return solve(
        Autodiff.parallel(
            EuclideanSpace.of(curve.start.length),
            EuclideanSpace.of(curve.t.length),
            curve.residual));
  }

  /** On to full accuracy, and to a verdict. */
  @Benchmark
  public double rieszToTheEnd() {
    return checked(toTheEnd(curve.function(), curve.start), goal, 2e-9);
  }

  /** The same from the text, with the time to bind its data. */
  @Benchmark
  public double rieszTextToTheEnd() {
    return checked(toTheEnd(curve.text(), curve.start), goal, 2e-9);
  }
}
