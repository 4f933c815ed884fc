package dev.riesz.autodiff.internal.ode;

import static dev.riesz.autodiff.internal.ode.RadauTableau.STAGES;

import dev.riesz.internal.Vectors;

/**
 * The collocation polynomial u of one step. Its argument is the share of the step that has passed.
 *
 * @param start u(0)
 * @param increments u − u(0) at each node in turn
 * @param h the length of the step in time
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
record StepPolynomial(double[] start, double[] increments, double h) {
  double[] at(double share) {
    return plus(start.clone(), RadauTableau.values(share));
  }

  /** One state of {@link #at(double)}. */
  double at(double share, int i) {
    double[] weights = RadauTableau.values(share);
    double sum = start[i];
    for (int node = 0; node < STAGES; node++) {
      sum += weights[node] * increments[node * start.length + i];
    }
    return sum;
  }

  /** The derivative by time. */
  double[] velocity(double share) {
    return plus(new double[start.length], Vectors.times(1 / h, RadauTableau.slopes(share)));
  }

  double[] atNode(int node) {
    double[] x = start.clone();
    for (int i = 0; i < x.length; i++) {
      x[i] += increments[node * x.length + i];
    }
    return x;
  }

  double[] end() {
    return atNode(STAGES - 1);
  }

  /** The larger magnitude of one state at the two ends of the step. */
  double size(int i) {
    return Math.max(
        Math.abs(start[i]), Math.abs(start[i] + increments[(STAGES - 1) * start.length + i]));
  }

  /** Adds the nodes' increments, each with its weight, to a vector, which it returns. */
  double[] plus(double[] sum, double[] weights) {
    int n = start.length;
    for (int node = 0; node < STAGES; node++) {
      for (int i = 0; i < n; i++) {
        sum[i] += weights[node] * increments[node * n + i];
      }
    }
    return sum;
  }

  /** This polynomial, extrapolated over a next step that starts from x. */
  StepPolynomial continued(double[] x, double length) {
    int n = x.length;
    double[] next = new double[STAGES * n];
    for (int node = 0; node < STAGES; node++) {
      double[] weights = RadauTableau.values(1 + RadauTableau.NODES[node] * length / h);
      weights[STAGES - 1] -= 1;
      System.arraycopy(plus(new double[n], weights), 0, next, node * n, n);
    }
    return new StepPolynomial(x, next, length);
  }

  /** The constant x over a step. */
  static StepPolynomial constant(double[] x, double length) {
    return new StepPolynomial(x, new double[STAGES * x.length], length);
  }
}
