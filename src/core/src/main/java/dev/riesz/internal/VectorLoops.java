package dev.riesz.internal;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * {@link Loops} on the incubating Vector API, with fused multiply-adds. It is compiled separately
 * and loaded by reflection, so that the library also runs without that module.
 */
final class VectorLoops extends Loops {
  private static final VectorSpecies<Double> SPECIES = DoubleVector.SPECIES_PREFERRED;
  private static final int WIDTH = SPECIES.length();

  /**
   * The fewest doubles in a vector for which this class is used. A processor with narrower vectors
   * gains little, and may lack a fused multiply-add too.
   */
  private static final int MIN_WIDTH = 4;

  /** A dot product shorter than two rounds of the vector loop does not repay summing the lanes. */
  private static final int MIN_DOT_LENGTH = 8 * WIDTH;

  VectorLoops() {
    if (WIDTH < MIN_WIDTH) {
      throw new UnsupportedOperationException("vectors of " + WIDTH + " doubles gain nothing");
    }
  }

  private static DoubleVector load(double[] x, int i) {
    return DoubleVector.fromArray(SPECIES, x, i);
  }

  /**
   * Adds the lanes of the vector stored at position {@code index}. The order is fixed, which {@code
   * reduceLanes} does not promise, so results repeat.
   */
  private static double sum(double[] lanes, int index) {
    double sum = 0;
    for (int k = 0; k < WIDTH; k++) {
      sum += lanes[index * WIDTH + k];
    }
    return sum;
  }

  @Override
  double dot(double[] x, double[] y, int from, int to) {
    if (to - from < MIN_DOT_LENGTH) {
      return super.dot(x, y, from, to);
    }
    DoubleVector s0 = DoubleVector.zero(SPECIES), s1 = s0, s2 = s0, s3 = s0;
    int i = from;
    for (; i <= to - 4 * WIDTH; i += 4 * WIDTH) {
      s0 = load(x, i).fma(load(y, i), s0);
      s1 = load(x, i + WIDTH).fma(load(y, i + WIDTH), s1);
      s2 = load(x, i + 2 * WIDTH).fma(load(y, i + 2 * WIDTH), s2);
      s3 = load(x, i + 3 * WIDTH).fma(load(y, i + 3 * WIDTH), s3);
    }
    double[] lanes = new double[WIDTH];
    s0.add(s1).add(s2.add(s3)).intoArray(lanes, 0);
    return sum(lanes, 0) + super.dot(x, y, i, to);
  }

  @Override
  void dots(double[][] x, double[] y, int from, int to, double[] sums) {
    for (int p = 0; p < 4; p++) {
      sums[p] = dot(x[p], y, from, to);
    }
  }

  @Override
  void triangle(double[][] x, int from, int to, double[] sums) {
    for (int p = 0, k = 0; p < 4; p++) {
      for (int q = 0; q <= p; q++) {
        sums[k++] = dot(x[p], x[q], from, to);
      }
    }
  }

  @Override
  void tile(double[][] x, double[][] y, int from, int to, double[] sums) {
    double[] x0 = x[0], x1 = x[1], x2 = x[2], x3 = x[3], y0 = y[0], y1 = y[1];
    DoubleVector s00 = DoubleVector.zero(SPECIES),
        s01 = s00,
        s10 = s00,
        s11 = s00,
        s20 = s00,
        s21 = s00,
        s30 = s00,
        s31 = s00;
    int k = from;
    for (; k <= to - WIDTH; k += WIDTH) {
      DoubleVector u = load(y0, k), v = load(y1, k);
      DoubleVector a = load(x0, k), b = load(x1, k), c = load(x2, k), d = load(x3, k);
      s00 = a.fma(u, s00);
      s01 = a.fma(v, s01);
      s10 = b.fma(u, s10);
      s11 = b.fma(v, s11);
      s20 = c.fma(u, s20);
      s21 = c.fma(v, s21);
      s30 = d.fma(u, s30);
      s31 = d.fma(v, s31);
    }
    double[] lanes = new double[8 * WIDTH];
    s00.intoArray(lanes, 0);
    s01.intoArray(lanes, WIDTH);
    s10.intoArray(lanes, 2 * WIDTH);
    s11.intoArray(lanes, 3 * WIDTH);
    s20.intoArray(lanes, 4 * WIDTH);
    s21.intoArray(lanes, 5 * WIDTH);
    s30.intoArray(lanes, 6 * WIDTH);
    s31.intoArray(lanes, 7 * WIDTH);
    super.tile(x, y, k, to, sums);
    for (int i = 0; i < 8; i++) {
      sums[i] += sum(lanes, i);
    }
  }
}
