package dev.riesz.signal;

import dev.riesz.internal.Qr;
import dev.riesz.internal.Vectors;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.complex.Complex;

/**
 * The parametrisation of a reduced model's A and B by the unknowns of {@link H2Error}.
 *
 * <p>A is block diagonal. A block [[−2σ, −ω], [ω, 0]] has the characteristic polynomial s² + 2σs +
 * ω², so its two poles can pass smoothly between real and complex. A real pole that is left over
 * has the block −σ. The unknowns are log σ and log ω, which makes every model stable, and the
 * entries of B.
 *
 * <p>A change of basis that commutes with a block changes its rows of B but not the response, since
 * C makes up for it. To remove this redundancy, each block's column of B for one direction among
 * the inputs is fixed. That leaves as many unknowns as states times inputs.
 */
final class ModalForm {
  /**
   * The least ratio of two real poles that start in one block. Equal poles would share one
   * eigenvector, and the rows of B that are built from the two could cancel.
   */
  private static final double LEAST_POLE_RATIO = 1.001;

  /**
   * The weight of a block's second row of B, beside 1 for the first, in the fixed direction of the
   * inputs. Any direction will do that drives the block well.
   */
  private static final double SECOND_ROW_WEIGHT = 0.7;

  /**
   * One diagonal block of A with its rows of B. Its unknowns are log σ, log ω if it has two states,
   * and then its column of B for each direction of the inputs but the first.
   *
   * @param first the index of its first state
   * @param size its number of states, 1 or 2
   * @param inputs an orthonormal basis of the inputs, whose first vector is the fixed direction
   * @param fixedColumn its column of B for that direction
   */
  @SuppressWarnings("ArrayRecordComponent") // never compared
  record Block(int first, int size, double[][] inputs, double[] fixedColumn) {
    /** Returns the index in x of this block's unknown k. */
    int unknown(int k) {
      return first * inputs.length + k;
    }

    double sigma(double[] x) {
      return Math.exp(x[unknown(0)]);
    }

    double omega(double[] x) {
      return size == 1 ? 0 : Math.exp(x[unknown(1)]);
    }

    /** Returns the row of B for one of this block's states. */
    double[] row(double[] x, int state) {
      double[] row = Vectors.times(fixedColumn[state], inputs[0]);
      for (int j = 1; j < inputs.length; j++) {
        Vectors.axpy(x[unknown(j * size + state)], inputs[j], row, 0, row.length);
      }
      return row;
    }

    /**
     * Returns the real poles, or the upper pole of a pair. The slower of two real poles comes from
     * their product ω², which avoids cancellation.
     */
    List<Complex> poles(double[] x) {
      double sigma = sigma(x),
          omega = omega(x),
          gap = Math.sqrt(Math.abs(sigma - omega)) * Math.sqrt(sigma + omega);
      return size == 1
          ? List.of(new Complex(-sigma))
          : sigma < omega
              ? List.of(new Complex(-sigma, gap))
              : List.of(new Complex(-sigma - gap), new Complex(-omega * (omega / (sigma + gap))));
    }
  }

  final List<Block> blocks = new ArrayList<>();
  final int order;
  final int inputs;
  private final double[] start;

  /**
   * Chooses the blocks, and the unknowns at which the model has these modes. The closest real poles
   * share a block, so that they can meet and become a complex pair during a fit.
   */
  ModalForm(List<Mode> modes) {
    this.order = modes.stream().mapToInt(Mode::order).sum();
    this.inputs = modes.get(0).direction().size();
    this.start = new double[order * inputs];
    List<Mode> reals =
        new ArrayList<>(
            modes.stream()
                .filter(mode -> mode.order() == 1)
                .sorted(Comparator.comparingDouble(mode -> mode.pole().abs()))
                .toList());
    for (Mode mode : modes) {
      if (mode.order() == 2) {
        Complex pole = mode.pole(), phase = pole.divide(pole.abs());
        addBlock(
            -pole.getReal(),
            pole.abs(),
            normalised(mode, z -> z.multiply(phase).getReal()),
            normalised(mode, Complex::getReal));
      }
    }
    while (reals.size() > 1) {
      int k =
          IntStream.range(1, reals.size())
              .boxed()
              .min(
                  Comparator.comparingDouble(
                      j -> reals.get(j).pole().abs() / reals.get(j - 1).pole().abs()))
              .orElseThrow();
      Mode fast = reals.remove(k), slow = reals.remove(k - 1);
      double p = slow.pole().abs(),
          q = Math.max(LEAST_POLE_RATIO * p, fast.pole().abs()),
          ratio = Math.sqrt(p / q);
      double[] u = normalised(slow, Complex::getReal), v = normalised(fast, Complex::getReal);
      // B is the sum of each pole's eigenvector (λ, ω) times its direction. The eigenvectors of
      // close
      // poles are nearly parallel, so the sign makes this a difference, which drives both states.
      double sign = Vectors.dot(u, v) < 0 ? 1 : -1;
      addBlock(
          (p + q) / 2,
          Math.sqrt(p) * Math.sqrt(q),
          Vectors.combine(-ratio, u, -sign, v, new double[inputs]),
          Vectors.combine(1, u, sign * ratio, v, new double[inputs]));
    }
    reals.forEach(mode -> addBlock(mode.pole().abs(), 0, normalised(mode, Complex::getReal)));
  }

  /**
   * Scales a mode's direction to unit norm, and returns a real function of each entry. A direction
   * of zero gives ones.
   */
  private static double[] normalised(Mode mode, ToDoubleFunction<Complex> part) {
    double size = Vectors.norm(mode.direction().stream().mapToDouble(Complex::abs).toArray());
    return mode.direction().stream()
        .mapToDouble(z -> size > 0 ? part.applyAsDouble(z) / size : 1)
        .toArray();
  }

  /** Appends a block with these rows of B, and records its unknowns in the start. */
  private void addBlock(double sigma, double omega, double[]... rows) {
    // The sign keeps the two rows from cancelling.
    double[] fixedDirection =
        rows.length == 1
            ? rows[0].clone()
            : Vectors.combine(
                1,
                rows[0],
                Vectors.dot(rows[0], rows[1]) < 0 ? -SECOND_ROW_WEIGHT : SECOND_ROW_WEIGHT,
                rows[1],
                new double[inputs]);
    fixedDirection[0] = Vectors.maxAbs(fixedDirection) == 0 ? 1 : fixedDirection[0];
    double size = Vectors.norm(fixedDirection);
    // A Householder reflection completes the fixed direction to an orthonormal basis.
    Qr reflector = Qr.plain(new double[][] {fixedDirection});
    double[][] basis =
        IntStream.range(0, inputs)
            .mapToObj(j -> reflector.expand(Vectors.unit(inputs, j), inputs))
            .toArray(double[][]::new);
    Block block =
        new Block(
            blocks.stream().mapToInt(Block::size).sum(),
            rows.length,
            basis,
            inputs == 1
                ? Vectors.unit(rows.length, 0)
                : Vectors.tabulate(rows.length, i -> Vectors.dot(rows[i], basis[0]) / size));
    blocks.add(block);
    for (int k = 0; k < rows.length * inputs; k++) {
      start[block.unknown(k)] =
          k < rows.length
              ? Math.log(k == 0 ? sigma : omega)
              : Vectors.dot(rows[k % rows.length], basis[k / rows.length]) / size;
    }
  }

  double[] start() {
    return start.clone();
  }

  /**
   * Returns the modes of the model at x. A mode's direction is its left eigenvector (λ, −ω) times
   * the block's rows of B.
   */
  List<Mode> modes(double[] x) {
    List<Mode> modes = new ArrayList<>();
    for (Block block : blocks) {
      double[] first = block.row(x, 0), second = block.row(x, block.size() - 1);
      for (Complex pole : block.poles(x)) {
        modes.add(
            new Mode(
                pole,
                IntStream.range(0, inputs)
                    .mapToObj(j -> pole.multiply(first[j]).subtract(block.omega(x) * second[j]))
                    .toList()));
      }
    }
    return modes;
  }

  double[][] a(double[] x) {
    double[][] a = new double[order][order];
    for (Block block : blocks) {
      int k = block.first();
      a[k][k] = -block.size() * block.sigma(x);
      if (block.size() == 2) {
        a[k][k + 1] = -block.omega(x);
        a[k + 1][k] = block.omega(x);
      }
    }
    return a;
  }

  double[][] b(double[] x) {
    return blocks.stream()
        .flatMap(block -> IntStream.range(0, block.size()).mapToObj(state -> block.row(x, state)))
        .toArray(double[][]::new);
  }
}
