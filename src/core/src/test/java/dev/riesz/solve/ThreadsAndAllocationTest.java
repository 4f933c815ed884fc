package dev.riesz.solve;

import static dev.riesz.fixtures.Equations.assertClose;
import static dev.riesz.fixtures.Equations.gaussian;
import static dev.riesz.fixtures.Equations.uneven;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.riesz.fixtures.Equations;
import dev.riesz.internal.Checks;
import dev.riesz.internal.Parallel;
import dev.riesz.internal.Vectors;
import dev.riesz.linear.Pseudoinverse;
import dev.riesz.linear.Route;
import dev.riesz.linear.internal.krylov.Lsmr;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Operators;
import dev.riesz.signal.SignalSpace;
import dev.riesz.signal.TransferFunction;
import dev.riesz.space.ArraySpace;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.Grid;
import dev.riesz.space.GridSpace;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntToDoubleFunction;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Threads, interrupts and allocation. */
class ThreadsAndAllocationTest {
  @Test
  @Tag("slow")
  void oneSolverOnEightThreadsGivesTheSingleThreadedResults() throws Exception {
    List<Callable<double[]>> jobs = new ArrayList<>();
    for (Solver solver :
        List.of(
            new LevenbergMarquardt(),
            new MinimumNormGaussNewton(),
            new RegularisedGaussNewton().withMaxIterations(8))) {
      for (int k = 0; k < 8; k++) {
        // Large enough for the kernels to use threads of their own.
        var f =
            Equations.tanh(
                new Random(k),
                EuclideanSpace.of(24),
                EuclideanSpace.of(k % 2 == 0 ? 2500 : 12),
                0.01);
        jobs.add(() -> solver.solve(f, new double[24]).point());
      }
    }
    ExecutorService pool = Executors.newFixedThreadPool(8);
    List<Future<double[]>> together = pool.invokeAll(jobs);
    pool.shutdown();
    for (int k = 0; k < jobs.size(); k++) {
      assertThat(together.get(k).get()).containsExactly(jobs.get(k).call());
    }
  }

  @Test
  void noThreadIsLeftThatWouldKeepAProgramAlive() {
    Set<Thread> before = Thread.getAllStackTraces().keySet();
    SignalSpace space = SignalSpace.of(1, 1 << 17);
    assertThat(space.norm(space.signal(TransferFunction.of(new double[] {1}, new double[] {1, 2}))))
        .isCloseTo(0.5, within(1e-13));
    assertThat(Thread.getAllStackTraces().keySet())
        .allMatch(thread -> thread.isDaemon() || before.contains(thread));
  }

  @ParameterizedTest
  @EnumSource(Route.class)
  void anInterruptCancelsASolveAndStaysSet(Route route) {
    var f = Equations.tanh(new Random(1), EuclideanSpace.of(5), EuclideanSpace.of(30), 0.01);
    Listener<double[]> interrupt =
        (x, line) -> {
          if (line.index() == 1) {
            Thread.currentThread().interrupt();
          }
          return true;
        };
    var solution =
        new LevenbergMarquardt()
            .withRoute(route)
            .solve(Problem.of(f, new double[5]).withListener(interrupt));
    assertThat(Thread.interrupted()).isTrue();
    assertThat(solution.stopReason()).isEqualTo(StopReason.CANCELLED);
    assertThat(solution.iterations()).isEqualTo(1);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  @Tag("once")
  void anLsmrIterationAllocatesNoVector(boolean composite) {
    GridSpace space = Grid.trapezoid(0, 1, 1_000_000).l2();
    var d = Operators.diagonal(space, space.grid().sample(t -> 0.01 + t));
    var a = composite ? d.compose(d).times(2).plus(d) : d;
    double[] b = space.grid().sample(t -> 1);
    var threads = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
    IntToDoubleFunction bytes =
        steps -> {
          long before = threads.getCurrentThreadAllocatedBytes();
          assertThat(Lsmr.solve(a, b, 0, 0, steps).exact()).isFalse();
          return (double) (threads.getCurrentThreadAllocatedBytes() - before);
        };
    double first = Math.min(bytes.applyAsDouble(5), bytes.applyAsDouble(5)),
        perIteration = (bytes.applyAsDouble(45) - first) / 40;
    System.out.printf("LSMR: %.0f bytes for each iteration%n", perIteration);
    assertThat(perIteration)
        .isLessThan(
            composite ? 8000 : 2000); // a vector has 8,000,000; these hand work to other cores
  }

  @ParameterizedTest
  @CsvSource({"9, 6, 6", "9, 6, 3", "5, 8, 5", "5, 8, 2", "300, 30, 30"})
  void theExplicitPseudoinverseIsTheOperatorsMatrix(int m, int n, int rank) {
    Random random = new Random(m + rank);
    for (ArraySpace in : List.of(EuclideanSpace.of(n), uneven(random, n))) {
      var inverse = Pseudoinverse.of(Equations.ofRank(random, in, EuclideanSpace.of(m), rank));
      double[] b = gaussian(random, m, 1);
      assertClose(in, inverse.toMatrix().times(b), inverse.apply(b), 1e-11);
      assertClose(in, inverse.damped(0.1).toMatrix().times(b), inverse.damped(0.1).apply(b), 1e-11);
    }
  }

  @Test
  @Tag("once")
  @Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void callersFinishTheirOwnWorkWhileTheCommonPoolIsBusy() throws Exception {
    var release = new CountDownLatch(1);
    for (int k = 0; k < 4 * ForkJoinPool.getCommonPoolParallelism(); k++) {
      var unused = ForkJoinPool.commonPool().submit(() -> release.await(90, TimeUnit.SECONDS));
    }
    ExecutorService callers = Executors.newFixedThreadPool(16);
    try {
      Callable<Integer> job =
          () -> {
            var sum = new AtomicInteger();
            for (int k = 0; k < 200; k++) {
              Parallel.each(
                  8, 1L << 30, i -> Parallel.each(3, 1L << 30, j -> sum.incrementAndGet()));
            }
            return sum.get();
          };
      for (Future<Integer> result : callers.invokeAll(Collections.nCopies(16, job))) {
        assertThat(result.get()).isEqualTo(4800);
      }
    } finally {
      release.countDown();
      callers.shutdown();
    }
    assertThatThrownBy(() -> Parallel.each(8, 1L << 30, i -> Checks.atLeast(i, 4, "i")))
        .hasMessageContaining("at least 4");
  }

  @Test
  void anInterruptDoesNotChangeAConvolution() {
    Random random = new Random(1);
    for (int n : new int[] {2000, 4000, 8000, 30_000}) {
      var a = Operators.convolution(EuclideanSpace.of(n), gaussian(random, n, 1), 0);
      double[] x = gaussian(random, n, 1), expected = a.apply(x);
      for (int k = 0; k < 30; k++) {
        Thread.currentThread().interrupt();
        double[] found = a.apply(x);
        assertThat(Thread.interrupted()).isTrue();
        assertThat(Arrays.equals(found, expected)).isTrue();
      }
    }
  }

  @Test
  void aTimeLimitEndsALinearSolve() {
    var space = EuclideanSpace.of(3000);
    var spread = Operators.diagonal(space, Vectors.tabulate(3000, i -> Math.pow(1e-6, i / 3000.0)));
    for (IterativeSolver<?> solver :
        List.of(new MinimumNormGaussNewton(), new RegularisedGaussNewton())) {
      var products = new AtomicInteger();
      var slow =
          LinearOperator.of(
              space,
              space,
              x -> {
                products.incrementAndGet();
                LockSupport.parkNanos(2_000_000);
                return spread.apply(x);
              },
              spread::apply);
      var solution =
          solver
              .withTimeLimit(Duration.ofMillis(40))
              .solve(slow.minus(Vectors.filled(3000, 1)), space.zero());
      assertThat(solution.stopReason()).isEqualTo(StopReason.LIMIT_REACHED);
      assertThat(products.get()).isLessThan(50);
    }
  }
}
