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
 * The A and B of a model in blocks: [[−2σ, −ω], [ω, 0]] for two poles, complex or real, and −σ for
 * an odd one. The unknowns are the logarithms of σ and ω, and B but for one mixture of the inputs
 * in each block. That is held, since C makes up for any change of a block's basis.
 */
final class ModalForm {
  /**
   * @param first the index of its first state and, times the inputs, of its first unknown
   * @param inputs an orthonormal basis of the inputs, whose first vector is the held mixture
   * @param held what that mixture drives each state by
   */
  @SuppressWarnings("ArrayRecordComponent") // never compared
  record Block(int first, int size, double[][] inputs, double[] held) {
    int unknown(int k) {
      return first * inputs.length + k;
    }

    double sigma(double[] x) {
      return Math.exp(x[unknown(0)]);
    }

    double omega(double[] x) {
      return size == 1 ? 0 : Math.exp(x[unknown(1)]);
    }

    double[] row(double[] x, int state) {
      double[] row = Vectors.times(held[state], inputs[0]);
      for (int j = 1; j < inputs.length; j++) {
        Vectors.axpy(x[unknown(j * size + state)], inputs[j], row, 0, row.length);
      }
      return row;
    }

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

  /** Real poles are paired with their nearest, so that they can meet and turn complex. */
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
        Complex pole = mode.pole(), turn = pole.divide(pole.abs());
        add(
            -pole.getReal(),
            pole.abs(),
            unit(mode, z -> z.multiply(turn).getReal()),
            unit(mode, Complex::getReal));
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
          q = Math.max(1.001 * p, fast.pole().abs()),
          ratio = Math.sqrt(p / q);
      double[] u = unit(slow, Complex::getReal), v = unit(fast, Complex::getReal);
      // The eigenvectors are (λ, ω), and they part from each other as the poles do.
      double sign = Vectors.dot(u, v) < 0 ? 1 : -1;
      add(
          (p + q) / 2,
          Math.sqrt(p) * Math.sqrt(q),
          Vectors.combine(-ratio, u, -sign, v, new double[inputs]),
          Vectors.combine(1, u, sign * ratio, v, new double[inputs]));
    }
    reals.forEach(mode -> add(mode.pole().abs(), 0, unit(mode, Complex::getReal)));
  }

  private static double[] unit(Mode mode, ToDoubleFunction<Complex> part) {
    double size = Vectors.norm(mode.direction().stream().mapToDouble(Complex::abs).toArray());
    return mode.direction().stream()
        .mapToDouble(z -> size > 0 ? part.applyAsDouble(z) / size : 1)
        .toArray();
  }

  private void add(double sigma, double omega, double[]... rows) {
    double[] mixture =
        rows.length == 1
            ? rows[0].clone()
            : Vectors.combine(
                1,
                rows[0],
                Vectors.dot(rows[0], rows[1]) < 0 ? -0.7 : 0.7,
                rows[1],
                new double[inputs]);
    mixture[0] = Vectors.maxAbs(mixture) == 0 ? 1 : mixture[0];
    double size = Vectors.norm(mixture);
    Qr reflector = Qr.plain(new double[][] {mixture});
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

  /** The left eigenvectors of a block are (λ, −ω). */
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
