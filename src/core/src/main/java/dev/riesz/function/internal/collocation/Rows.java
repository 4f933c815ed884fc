package dev.riesz.function.internal.collocation;

import dev.riesz.autodiff.Autodiff;
import dev.riesz.autodiff.Real;
import dev.riesz.internal.Sparse;
import dev.riesz.internal.Vectors;
import dev.riesz.operator.Linearization;
import dev.riesz.operator.internal.Entries;
import dev.riesz.space.EuclideanSpace;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Evaluates a list of rows on one mesh, with their derivatives. Safe for many threads. */
final class Rows {
  /** Enough inputs for most differential equations, and few enough to be quick. */
  private static final int FIRST_POOL = 4;

  private final List<Row> rows;
  private final Approximation reference;
  private final Layout layout;
  private final double viscosity;
  private volatile List<List<Pass.Rule>> rules = List.of();
  private volatile int poolSize = FIRST_POOL;

  /**
   * The rows at one vector.
   *
   * @param slopes gives the derivative of each row in each of its readings
   */
  @SuppressWarnings("ArrayRecordComponent") // never compared
  record Evaluated(double[] values, List<List<Reading>> readings, Supplier<Sparse> slopes) {}

  /**
   * The reference gives the mesh, and the functions for which the rules of integrals are chosen.
   */
  Rows(List<Row> rows, Approximation reference, double viscosity) {
    this.rows = rows;
    this.reference = reference;
    this.layout = reference.layout;
    this.viscosity = viscosity;
  }

  /** Whether an integral has been met. */
  boolean hasIntegrals() {
    return !rules.isEmpty();
  }

  private Pass pass(double[] vector) {
    return new Pass(layout, viscosity, vector, rows.size(), rules, false);
  }

  private double[] run(Pass pass) {
    Real[] none = {};
    return Vectors.tabulate(rows.size(), i -> pass.evaluate(i, rows.get(i), none).value());
  }

  double[] values(double[] vector) {
    try {
      return run(pass(vector));
    } catch (Pass.Restart e) {
      plan();
      return run(pass(vector));
    }
  }

  /** Returns, in words, a value that a row reads outside the interval, if there is one. */
  Optional<String> outside(int row, double[] vector) {
    Pass pass = pass(vector);
    pass.evaluate(row, rows.get(row), new Real[0]);
    return Optional.ofNullable(pass.outside);
  }

  /**
   * Chooses the rules of all integrals, and finds how many inputs the rows need. A function that is
   * 0 would hide the kernel, so another stands in for it.
   */
  private void plan() {
    List<List<Pass.Rule>> chosen =
        Stream.<List<Pass.Rule>>generate(ArrayList::new).limit(rows.size()).toList();
    Pass pass =
        new Pass(
            layout,
            viscosity,
            reference.raised(1, u -> reference.size(u) == 0).vector,
            rows.size(),
            chosen,
            true);
    run(pass);
    poolSize = Math.max(poolSize, pass.readings.stream().mapToInt(List::size).max().orElse(0));
    rules = chosen;
  }

  Evaluated linearize(double[] vector) {
    while (true) { // ends, since each restart plans or doubles the pool
      int size = poolSize;
      Pass pass = pass(vector);

      try {
        Linearization<double[], double[]> local =
            Autodiff.of(
                    EuclideanSpace.of(size),
                    EuclideanSpace.of(rows.size()),
                    (pool, i) -> pass.evaluate(i, rows.get(i), pool))
                .linearize(new double[size]);
        return new Evaluated(
            local.value(), pass.readings, () -> Entries.of(local.derivative().get()));
      } catch (Pass.Restart e) {
        if (pass.needsMoreInputs()) {
          poolSize = 2 * size;
        } else {
          plan();
        }
      }
    }
  }

  /**
   * Returns the Jacobian in the unknowns. Each block that a row has read is stored whole, whatever
   * its values, so that the pattern stays the same from one vector to the next.
   */
  Sparse jacobian(Evaluated at) {
    Sparse slopes = at.slopes.get();
    int[] starts = new int[rows.size() + 1], indices = new int[rows.size() * (Layout.NODES + 6)];
    double[] values = new double[indices.length], dense = new double[layout.size()];
    int[] lengths = new int[layout.size()], blocks = new int[poolSize];
    for (int i = 0, used = 0; i < rows.size(); starts[++i] = used) {
      List<Reading> readings = at.readings.get(i);
      int count = 0, entries = 0;
      for (Reading reading : readings) {
        if (lengths[reading.offset()] == 0) {
          lengths[reading.offset()] = layout.terms(reading.unknown());
          entries += lengths[reading.offset()];
          blocks[count++] = reading.offset();
        }
      }
      for (int k = slopes.starts[i]; k < slopes.starts[i + 1]; k++) {
        if (slopes.values[k] != 0 && slopes.indices[k] < readings.size()) {
          add(readings.get(slopes.indices[k]), slopes.values[k], dense);
        }
      }
      if (used + entries > indices.length) {
        indices = Arrays.copyOf(indices, 2 * (used + entries));
        values = Arrays.copyOf(values, indices.length);
      }
      Arrays.sort(blocks, 0, count);
      for (int b = 0; b < count; lengths[blocks[b++]] = 0) {
        for (int j = blocks[b]; j < blocks[b] + lengths[blocks[b]]; dense[j++] = 0) {
          indices[used] = j;
          values[used++] = dense[j];
        }
      }
    }
    int size = starts[rows.size()];
    return new Sparse(
        layout.size(), starts, Arrays.copyOf(indices, size), Arrays.copyOf(values, size));
  }

  private void add(Reading reading, double slope, double[] row) {
    double factor = slope * reading.factor();
    for (int k = layout.terms(reading.unknown()) - 1; k >= 0; k--) {
      row[reading.offset() + k] += factor * reading.basis()[k];
    }
  }
}
