package dev.riesz.benchmarks;

import static dev.riesz.internal.Checks.format;

import dev.riesz.identify.Identifier;
import dev.riesz.identify.Recording;
import dev.riesz.internal.Vectors;
import dev.riesz.linear.Pseudoinverse;
import dev.riesz.linear.internal.krylov.Lsmr;
import dev.riesz.operator.LinearOperator;
import dev.riesz.solve.LevenbergMarquardt;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.internal.Spaces;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryPoolMXBean;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.function.Supplier;

/** Time and memory of each kind of work at two sizes, the second with ten times the data. */
final class Growth {
  private Growth() {}

  static void print() {
    System.out.println(
        "Growth: the best of three times; the most heap after a collection, inputs included");
    pair("dense solve, rows x 20", 100_000, 1_000_000, m -> dense(m, 20));
    pair("dense solve, rows x 500", 2_000, 20_000, m -> dense(m, 500));
    pair(
        "pseudoinverse, side",
        1000,
        3162,
        n -> {
          double[][] rows = DenseInverse.halfRank(n);
          return () -> Pseudoinverse.of(LinearOperator.ofMatrix(rows)).toMatrix();
        });
    pair(
        "20 LSMR iterations, unknowns",
        1_000_000,
        10_000_000,
        n -> {
          var a = LsmrIteration.tridiagonal(EuclideanSpace.of(n));
          double[] b = Spaces.random(a.codomain(), "a right side");
          return () -> Lsmr.solve(a, b, 0, 0, 20);
        });
    pair(
        "tape and adjoint, unknowns",
        100_000,
        1_000_000,
        n -> {
          var f = ReverseMode.bratu(n);
          return () -> f.derivative(new double[n]).applyAdjoint(Vectors.filled(n, 1));
        });
    pair(
        "identification, samples",
        100_000,
        1_000_000,
        n -> {
          Recording data = Identification.recording(n);
          return () -> new Identifier().fit(data, 2);
        });
  }

  private static Supplier<?> dense(int m, int n) {
    TanhFit fit = new TanhFit(m, n);
    return () -> new LevenbergMarquardt().solve(fit.function(), new double[n]).orThrow();
  }

  private static void pair(String name, int small, int large, IntFunction<Supplier<?>> make) {
    System.out.println(
        format(
            "  %-30s %s -> %s",
            name, measure(small, make.apply(small)), measure(large, make.apply(large))));
  }

  private static String measure(int size, Supplier<?> work) {
    double best = Double.POSITIVE_INFINITY;
    for (int k = 0; k < 3; k++) {
      long began = System.nanoTime();
      Objects.requireNonNull(work.get());
      best = Math.min(best, (System.nanoTime() - began) / 1e6);
    }
    // One more run, under collections that are forced all along, finds the memory that is live.
    var running =
        java.util.concurrent.CompletableFuture.supplyAsync(work, task -> new Thread(task).start());
    long live = 0;
    do {
      System.gc();
      live =
          Math.max(
              live,
              ManagementFactory.getMemoryPoolMXBeans().stream()
                  .map(MemoryPoolMXBean::getCollectionUsage)
                  .filter(Objects::nonNull)
                  .mapToLong(usage -> usage.getUsed())
                  .sum());
      java.util.concurrent.locks.LockSupport.parkNanos((long) (best * 1e6 / 15));
    } while (!running.isDone());
    return format("%,11d: %7.0f ms %5d MB", size, best, live >> 20);
  }
}
