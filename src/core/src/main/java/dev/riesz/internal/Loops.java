package dev.riesz.internal;

/**
 * The dot products at the heart of the dense kernels. The JIT cannot vectorise them, since it may
 * not reorder a floating-point sum, so they keep several independent partial sums that the
 * processor can overlap. If the user has added the module {@code jdk.incubator.vector}, the
 * subclass {@code VectorLoops} replaces them.
 */
class Loops {
  /** The implementation for this JVM. */
  static final Loops CHOSEN = choose();

  private static Loops choose() {
    if (ModuleLayer.boot().findModule("jdk.incubator.vector").isEmpty()) {
      return new Loops();
    }
    try {
      return Class.forName(Loops.class.getPackageName() + ".VectorLoops")
          .asSubclass(Loops.class)
          .getDeclaredConstructor()
          .newInstance();
    } catch (ReflectiveOperationException | LinkageError e) {
      // The incubating API has changed, or the processor's vectors are too narrow.
      return new Loops();
    }
  }

  /** Σ xᵢyᵢ for i from {@code from} up to but excluding {@code to}. */
  double dot(double[] x, double[] y, int from, int to) {
    double s0 = 0, s1 = 0, s2 = 0, s3 = 0;
    int i = from;
    for (; i < to - 3; i += 4) {
      s0 += x[i] * y[i];
      s1 += x[i + 1] * y[i + 1];
      s2 += x[i + 2] * y[i + 2];
      s3 += x[i + 3] * y[i + 3];
    }
    for (; i < to; i++) {
      s0 += x[i] * y[i];
    }
    return (s0 + s1) + (s2 + s3);
  }

  /** Sets sums[p] to the dot product of x[p] and y on a range, for four x. */
  void dots(double[][] x, double[] y, int from, int to, double[] sums) {
    double[] x0 = x[0], x1 = x[1], x2 = x[2], x3 = x[3];
    double s0 = 0, s1 = 0, s2 = 0, s3 = 0;
    for (int k = from; k < to; k++) {
      double u = y[k];
      s0 += x0[k] * u;
      s1 += x1[k] * u;
      s2 += x2[k] * u;
      s3 += x3[k] * u;
    }
    sums[0] = s0;
    sums[1] = s1;
    sums[2] = s2;
    sums[3] = s3;
  }

  /**
   * Sets sums[p(p + 1)/2 + q] to the dot product of x[p] and x[q] on a range, for four x and q ≤ p.
   */
  void triangle(double[][] x, int from, int to, double[] sums) {
    double[] x0 = x[0], x1 = x[1], x2 = x[2], x3 = x[3];
    double s00 = 0, s10 = 0, s11 = 0, s20 = 0, s21 = 0, s22 = 0, s30 = 0, s31 = 0, s32 = 0, s33 = 0;
    for (int k = from; k < to; k++) {
      double a = x0[k], b = x1[k], c = x2[k], d = x3[k];
      s00 += a * a;
      s10 += b * a;
      s11 += b * b;
      s20 += c * a;
      s21 += c * b;
      s22 += c * c;
      s30 += d * a;
      s31 += d * b;
      s32 += d * c;
      s33 += d * d;
    }
    sums[0] = s00;
    sums[1] = s10;
    sums[2] = s11;
    sums[3] = s20;
    sums[4] = s21;
    sums[5] = s22;
    sums[6] = s30;
    sums[7] = s31;
    sums[8] = s32;
    sums[9] = s33;
  }

  /** Sets sums[2p + q] to the dot product of x[p] and y[q] on a range, for four x and two y. */
  void tile(double[][] x, double[][] y, int from, int to, double[] sums) {
    double[] x0 = x[0], x1 = x[1], x2 = x[2], x3 = x[3], y0 = y[0], y1 = y[1];
    double s00 = 0, s01 = 0, s10 = 0, s11 = 0, s20 = 0, s21 = 0, s30 = 0, s31 = 0;
    for (int k = from; k < to; k++) {
      double u = y0[k], v = y1[k];
      s00 += x0[k] * u;
      s01 += x0[k] * v;
      s10 += x1[k] * u;
      s11 += x1[k] * v;
      s20 += x2[k] * u;
      s21 += x2[k] * v;
      s30 += x3[k] * u;
      s31 += x3[k] * v;
    }
    sums[0] = s00;
    sums[1] = s01;
    sums[2] = s10;
    sums[3] = s11;
    sums[4] = s20;
    sums[5] = s21;
    sums[6] = s30;
    sums[7] = s31;
  }
}
